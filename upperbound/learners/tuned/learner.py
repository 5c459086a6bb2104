"""`tuned`: the paper's idea with tuned constants. Its regret is measured, not proved.

Like the paper's algorithm it fits direct and debiased suffix measurements by least squares, and
plays the bids that the fit cannot rule out. It differs in keeping all its data, weighting each
measurement by its own variance, deciding afresh at every checkpoint, and refining only the cells
that might still hide a better bid. It measures bids in units of the highest value, so that the
scale of a market does not matter. It ignores the reports once they contradict its wins.
"""

import math
from dataclasses import dataclass

import numpy as np

from auction.arrays import Bools, Floats, Ints
from upperbound.compiled import compiled
from upperbound.desk import Desk, Epoch
from upperbound.learners.policies import Lottery
from upperbound.learners.tuned.audit import disagreement, with_audits
from upperbound.learners.tuned.fit import Counts, fit_counts
from upperbound.learners.tuned.shortlist import Attitude, shortlist

_FIRST_CELLS = 8
_FIRST_BLOCK = 16
_FEW_REPORTS = 10  # if the told law promises fewer than this so far, they are not worth an audit
_LARGE_GRID = 4096  # past this a checkpoint is slow, so they come less often
_COSTLY_MESH = 2.0**-17  # below this, the common mesh lags by a factor of up to 3
_EARLY, _EARLY_GROWTH = 1e-5, 2.5  # in this share of the horizon, regret hardly counts
_NEAR_THE_END = math.log(100)
_LEAST_GAIN = 16  # a split must be able to save this much regret
_MAX_PAIRS = 2**24  # of a value and a bid. Past this only the fine splits go on, to bound memory
_FINE_SPLITS = 32  # cells that one checkpoint may split below the common mesh


@dataclass(frozen=True)
class Tuned:
    """The defaults were chosen on `studies.markets.TRAINING`, and on planted and sliding bumps.

    A bid is out when it is z standard errors behind the leader, where z^2 is `least_z`^2 plus
    `caution` ln(T/t), plus `catch_up` times the log of its variance over the leader's.
    """

    growth: float = 1.25  # of the clock, from one checkpoint to the next
    least_z: float = 0.1
    caution: float = 0.65
    early_caution: float = 2.0  # added to `caution` before the last two decades of the horizon
    catch_up: float = 0.5
    tilt: float = 4.0  # a bid that is only just in is played exp(-tilt) times as often
    patience: float = 8.0  # a bid is played sparingly if it could be more radii behind than this
    left_share: float = 0.2  # for the lowest bid still in, whose reports cover all the others
    leader_share: float = 0.2
    split_at: float = 1.0  # a cell is split when it could hide this many radii
    mesh_scale: float = 8.0  # most cells stay wider than this over sqrt(t), to bound the work
    unseen_reports: float = 0.15  # added to each cell's count when its variance is estimated
    audit_cost: float = 0.08  # audits add this share of regret while wins and reports agree
    suspicion: float = 0.5  # that share grows as exp(suspicion z^2) with their disagreement z
    distrust_at: float = 4.0  # from this z on, the reports are ignored for good

    def run(self, desk: Desk) -> list[Epoch]:
        unit = desk.values[-1] or 1.0
        values = desk.values / unit
        grid = values[-1:] if values[-1] == 0 else _first_grid(desk.coins)
        bids = unit * grid
        plays, wins = np.zeros((2, grid.size), dtype=np.int64)
        epochs: list[Epoch] = []
        trusts = True
        while (remaining := desk.horizon - desk.elapsed) > 0:
            rounds = min(remaining, self._block_length(desk, grid.size))
            if trusts:
                counts = Counts(plays, wins, desk.reports_up_to(bids), desk.shill_cdf(bids))
                fit = fit_counts(counts, self.unseen_reports)
                audits = grid.size > 1 and desk.elapsed * counts.shill[-2] >= _FEW_REPORTS
                doubt = disagreement(grid, counts, fit) if audits else 0.0
                trusts = doubt < self.distrust_at
            if not trusts:
                counts, audits = Counts(plays, wins, 0 * plays, 0 * grid), False
                fit = fit_counts(counts, self.unseen_reports)
            odds, promise = shortlist(values, grid, *fit[:4], self._attitude(desk))
            played = odds
            if audits:
                extra = self.audit_cost * math.exp(self.suspicion * doubt**2)
                budget = extra, 1 / rounds, desk.coins.random()
                played = with_audits(odds, values, grid, plays, fit, *budget)
            book = desk.open(bids, [Lottery(played)], archived=trusts)
            book.play(rounds)
            bids_offered, low, high = _offered(odds, book.plays(0), bids)
            ended_by = "horizon" if rounds == remaining else "checkpoint"
            start, hull = desk.elapsed - rounds, ((low, high),)
            epochs.append(
                Epoch(len(epochs), start, rounds, ended_by, None, bids_offered, hull, not trusts)
            )
            if rounds == remaining:
                break
            cells = self._cells_to_split(desk, grid, promise)
            finer, plays, wins = _carry_over(grid, cells, plays, wins, book.plays(0), book.wins(0))
            if finer.size > grid.size:
                grid, bids = finer, unit * finer
        return epochs

    def _attitude(self, desk: Desk) -> Attitude:
        clock = desk.elapsed + 1
        ahead = math.log(desk.horizon / clock)
        # An early mistake is paid for over the whole horizon, while early care costs little.
        extra = self.early_caution * max(0.0, ahead - _NEAR_THE_END)
        return Attitude(
            z=math.sqrt(self.least_z**2 + self.caution * ahead + extra),
            least_variance=0.25 / clock,
            tilt=self.tilt,
            catch_up=self.catch_up,
            patience=self.patience,
            left_share=self.left_share,
            leader_share=self.leader_share,
            split_at=self.split_at,
        )

    def _block_length(self, desk: Desk, bids: int) -> int:
        growth = self.growth if bids < _LARGE_GRID else self.growth**2
        if desk.elapsed < _EARLY * desk.horizon:
            growth = _EARLY_GROWTH
        return max(_FIRST_BLOCK, int(desk.elapsed * (growth - 1)))

    def _cells_to_split(self, desk: Desk, grid: Floats, promise: Floats) -> Bools:
        worthwhile = _LEAST_GAIN / (desk.horizon - desk.elapsed)
        mesh = self.mesh_scale / math.sqrt(desk.elapsed)
        split, fine = _wanted(grid, promise, worthwhile, max(mesh, min(3 * mesh, _COSTLY_MESH)))
        most, room = _FINE_SPLITS, _MAX_PAIRS // desk.values.size - grid.size
        if np.count_nonzero(split) > room:
            fine, most = np.append(np.flatnonzero(split), fine), max(room, _FINE_SPLITS)
            split[:] = False
        if fine.size > most:
            fine = fine[promise[fine].argpartition(-most)[-most:]]
        split[fine] = True
        return split


def _first_grid(coins: np.random.Generator) -> Floats:
    """Its mesh and its offset are random, so that no market can count on falling between bids."""
    mesh = 2 ** (coins.random() - 0.5) / _FIRST_CELLS
    inner = np.arange(mesh * (0.5 + coins.random()), 1 - mesh / 2, mesh)
    return np.concatenate([[0.0], inner, [1.0]])


@compiled
def _wanted(grid: Floats, promise: Floats, worthwhile: float, mesh: float) -> tuple[Bools, Ints]:
    """Which promising cells are wider than the mesh, and a list of those that are not."""
    wide, fine = np.zeros(promise.size, dtype=np.bool_), np.empty(promise.size, dtype=np.int64)
    count = 0
    for j in range(promise.size):
        width = grid[j + 1] - grid[j]
        if promise[j] > 0 and width > worthwhile:
            wide[j], fine[count] = width > mesh, j
            count += width <= mesh
    return wide, fine[:count]


@compiled
def _carry_over(
    grid: Floats, split: Bools, plays: Ints, wins: Ints, new_plays: Ints, new_wins: Ints
) -> tuple[Floats, Ints, Ints]:
    """The grid with those cells halved, and on it the counts so far with a block's added."""
    for value in range(new_plays.shape[0]):
        for j in range(grid.size):
            plays[j] += new_plays[value, j]
            wins[j] += new_wins[value, j]
    size = grid.size
    for halved in split:
        size += halved
    finer, at = np.empty(size), 0
    all_plays, all_wins = np.zeros(size, dtype=np.int64), np.zeros(size, dtype=np.int64)
    for j in range(grid.size):
        finer[at], all_plays[at], all_wins[at] = grid[j], plays[j], wins[j]
        at += 1
        if j < split.size and split[j]:
            finer[at] = (grid[j] + grid[j + 1]) / 2
            at += 1
    return finer, all_plays, all_wins


@compiled
def _offered(odds: Floats, plays: Ints, bids: Floats) -> tuple[int, float, float]:
    """How many bids were in play for the values that occurred, and the lowest and highest."""
    offered = np.zeros(bids.size, dtype=np.bool_)
    for value in range(odds.shape[0]):
        occurred = 0
        for j in range(bids.size):
            occurred |= plays[value, j]
        for j in range(bids.size if occurred else 0):
            offered[j] |= odds[value, j] > 0
    count, low, high = 0, 1.0, 0.0
    for j in range(bids.size):
        if offered[j]:
            count, low, high = count + 1, min(low, bids[j]), bids[j]
    return count, low, high
