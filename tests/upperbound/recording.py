"""What goes into the `rounds` engine and what comes out, round by round."""

import numpy as np

from upperbound.engines import rounds
from upperbound.engines.draws import draw_rounds


def one_by_one(market, values, rng):
    for draws in draw_rounds(market, values, rng):
        yield from zip(draws.value, draws.buyer, draws.shill, draws.coin, strict=True)


def record_bids(monkeypatch, engine):
    """Every bid that the engine passes to the auction, in the order of the rounds."""
    bids, play, play_lane, clock = (
        np.full(engine.horizon, np.nan),
        rounds.play,
        rounds._Book._play_lane,
        [],
    )

    def note_turn(book, lane, draws, turn):
        clock[:] = [engine.elapsed + (lane - engine.elapsed) % turn.step, turn.step]
        return play_lane(book, lane, draws, turn)

    def note_bids(posted, *others):
        bids[clock[0] :: clock[1]][: posted.size] = posted
        return play(posted, *others)

    monkeypatch.setattr(rounds._Book, "_play_lane", note_turn)
    monkeypatch.setattr(rounds, "play", note_bids)
    return bids
