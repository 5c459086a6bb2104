"""What goes into the `rounds` engine and what comes out, round by round."""

import numpy as np

from upperbound.engines import rounds
from upperbound.engines.draws import draw_rounds


def one_by_one(market, values, rng):
    for draws in draw_rounds(market, values, rng):
        yield from zip(draws.value, draws.buyer, draws.shill, draws.coin, strict=True)


def record_bids(monkeypatch, engine):
    """Every bid that the engine settles, in the order of the rounds."""
    bids, settle, play_lane, clock = (
        np.full(engine.horizon, np.nan),
        rounds._settle,
        rounds._Book._play_lane,
        [],
    )

    def note_turn(book, lane, draws, turn):
        first = engine.elapsed + (lane - engine.elapsed) % turn.step
        clock[:] = [first, turn.step, book._laws.grid]
        return play_lane(book, lane, draws, turn)

    def note_bids(chosen, *others):
        first, step, grid = clock
        bids[first::step][: chosen.size] = grid[chosen]
        return settle(chosen, *others)

    monkeypatch.setattr(rounds._Book, "_play_lane", note_turn)
    monkeypatch.setattr(rounds, "_settle", note_bids)
    return bids
