"""`banded` for one value. Each phase surveys, probes, and then halves every active band."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.desk import Book, Desk
from upperbound.learners.banded.bands import Bands
from upperbound.learners.banded.plan import Plan
from upperbound.learners.debiasing import debiased_cdf
from upperbound.learners.policies import InTurn


def play_in_phases(desk: Desk, plan: Plan) -> Iterator[Bands]:
    """Play to the horizon. Before each phase, yield the bands of the bids that it begins with.

    A bid that is no longer active never returns, and affects no other, so it is dropped.
    """
    bands = Bands.unknown(plan, desk.shill)
    reports, surveys = np.zeros(plan.grid_size, dtype=np.int64), 0
    for level in count(1):
        active = bands.active(desk.values)[0]
        if not active.all():
            bands, reports = bands.only(active), reports[active]
        yield bands

        if plan.lit:
            book = _survey(desk, bands.bids, plan.survey_quota(level) - surveys)
            reports += book.reports(0)[0].cumsum()
            surveys = plan.survey_quota(level)
        lowest, block = _blocks(bands.keys())
        probed, probes = np.sort(lowest), plan.probe_quota(level)
        book = _play(desk, bands.bids[probed], probes, probes * probed.size)
        if desk.elapsed == desk.horizon:
            return

        estimates = book.wins(0)[0, np.searchsorted(probed, lowest)] / probes
        if plan.lit:
            # Every survey so far bid at or below every active bid, so all of them count.
            above_lowest = debiased_cdf(0, reports, bands.shill) / surveys
            estimates = (estimates - above_lowest[lowest])[block] + above_lowest
        else:
            estimates = estimates[block]
        bands.narrow(slice(None), level, estimates)


def _blocks(keys: Floats) -> tuple[Ints, Ints]:
    """The lowest bid of each block, and each bid's block. Neighbours mostly share their key."""
    starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
    _, first, block = np.unique(keys[starts], return_index=True, return_inverse=True)
    return starts[first], np.repeat(block, np.diff(starts, append=keys.size))


def _survey(desk: Desk, bids: Floats, rounds: int) -> Book:
    """The lowest bid loses most often, and its reports speak of all the others."""
    return _play(desk, bids, rounds, rounds)


def _play(desk: Desk, bids: Floats, each: int, rounds: int) -> Book:
    book = desk.open(bids, [InTurn(min(each, desk.horizon), bids.size)], archived=False)
    book.play(min(rounds, desk.horizon - desk.elapsed))
    return book
