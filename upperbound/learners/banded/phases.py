"""`banded` for one value. Each phase surveys, probes, and then halves every active band."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.compiled import compiled
from upperbound.desk import Book, Desk
from upperbound.learners.banded.bands import Bands
from upperbound.learners.banded.plan import Plan
from upperbound.learners.debiasing import compiled_debiased_cdf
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
            _add_cumulative(reports, book.reports(0)[0])
            surveys = plan.survey_quota(level)
        edges, lowest, probed = _blocks(bands.keys())
        probes = plan.probe_quota(level)
        book = _play(desk, bands.bids[probed], probes, probes * probed.size)
        if desk.elapsed == desk.horizon:
            return

        estimates = book.wins(0)[0, probed.searchsorted(lowest)] / probes
        if plan.lit:
            estimates = _carried(estimates, edges, lowest, reports, bands.shill, float(surveys))
        bands.narrow(slice(None), level, estimates)


def _blocks(keys: Floats) -> tuple[Ints, Ints, Ints]:
    """The edges of each stretch of bids with one key, its block's lowest bid, and all of those."""
    edges = np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1], [True]]))
    _, first, block = np.unique(keys[edges[:-1]], return_index=True, return_inverse=True)
    return edges, edges[first][block], np.sort(edges[first])


@compiled
def _add_cumulative(totals: Ints, counts: Ints) -> None:
    reached = 0
    for j in range(counts.size):
        reached += counts[j]
        totals[j] += reached


@compiled
def _carried(
    at_lowest: Floats, edges: Ints, lowest: Ints, reports: Ints, shill: Floats, surveys: float
) -> Floats:
    """F at each bid: its block's probe, moved by the rise of F from the bid that was probed.

    Every survey so far bid at or below every active bid, so all of them count.
    """
    estimates = np.empty(reports.size)
    for j in range(reports.size):
        estimates[j] = compiled_debiased_cdf(0, reports[j], shill[j]) / surveys
    shifts = np.empty(lowest.size)
    for stretch in range(lowest.size):
        shifts[stretch] = at_lowest[stretch] - estimates[lowest[stretch]]
    for stretch in range(lowest.size):
        for j in range(np.uint64(edges[stretch]), np.uint64(edges[stretch + 1])):
            estimates[j] += shifts[stretch]
    return estimates


def _survey(desk: Desk, bids: Floats, rounds: int) -> Book:
    """The lowest bid loses most often, and its reports speak of all the others."""
    return _play(desk, bids, rounds, rounds)


def _play(desk: Desk, bids: Floats, each: int, rounds: int) -> Book:
    book = desk.open(bids, [InTurn(min(each, desk.horizon), bids.size)], archived=False)
    book.play(min(rounds, desk.horizon - desk.elapsed))
    return book
