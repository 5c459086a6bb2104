"""`tuned`: the paper's idea with tuned constants. Its regret is measured, not proved.

Like the paper's algorithm it fits direct and debiased suffix measurements by least squares, and
plays the bids that the fit cannot rule out. It differs in keeping all its data, weighting each
measurement by its own variance, deciding afresh at every checkpoint, and refining only the cells
that might still hide a better bid. It measures bids in units of the highest value, so that the
scale of a market does not matter.
"""

import math
from dataclasses import dataclass

import numpy as np

from auction.arrays import Bools, Floats, Ints
from upperbound.desk import Desk, Epoch
from upperbound.learners.chain import Chain, Edges, factor
from upperbound.learners.debiasing import debiased_cdf
from upperbound.learners.policies import Lottery
from upperbound.learners.tuned.shortlist import Attitude, shortlist

_FIRST_CELLS = 8
_FIRST_BLOCK = 16
_PRIOR_WEIGHT = 1e-9  # keeps the variance of an unmeasured bid finite
_LARGE_GRID = 4096  # past this a checkpoint is slow, so they come less often
_COSTLY_MESH = 2.0**-17  # below this, the common mesh lags by a factor of up to 4
_EARLY, _EARLY_GROWTH = 1e-5, 2.5  # in this share of the horizon, regret hardly counts
_NEAR_THE_END = math.log(100)
_LEAST_GAIN = 16  # a split must be able to save this much regret
_FINE_SPLITS = 32  # cells that one checkpoint may split below the common mesh


@dataclass(frozen=True)
class Tuned:
    """The defaults were chosen on `studies.markets.TRAINING` and on planted instances.

    A bid is out when it is z standard errors behind the leader, where z^2 is `least_z`^2 plus
    `caution` ln(T/t), plus `catch_up` times the log of its variance over the leader's.
    """

    growth: float = 1.25  # of the clock, from one checkpoint to the next
    least_z: float = 0.1
    caution: float = 0.65
    early_caution: float = 2.0  # added to `caution` before the last two decades of the horizon
    catch_up: float = 0.5
    tilt: float = 4.0  # a bid that is only just in is played exp(-tilt) times as often
    patience: float = 8.0  # bids that could be more radii behind than this are played sparingly
    left_share: float = 0.2  # for the lowest bid still in, whose reports cover all the others
    leader_share: float = 0.2
    split_at: float = 1.0  # a cell is split when it could hide this many radii
    mesh_scale: float = 8.0  # most cells stay wider than this over sqrt(t), to bound the work
    unseen_reports: float = 0.15  # added to each cell's count when its variance is estimated

    def run(self, desk: Desk) -> list[Epoch]:
        unit = desk.values[-1] or 1.0
        values = desk.values / unit
        grid = values[-1:] if values[-1] == 0 else _first_grid(desk.coins)
        bids = unit * grid
        plays, wins = np.zeros((2, grid.size), dtype=np.int64)
        epochs: list[Epoch] = []
        while (remaining := desk.horizon - desk.elapsed) > 0:
            cdf, chain = self.fit(plays, wins, desk.reports_up_to(bids), desk.shill.cdf(bids))
            odds, promise = shortlist(values, grid, cdf, chain, self._attitude(desk))
            rounds = min(remaining, self._block_length(desk, grid.size))
            book = desk.open(bids, [Lottery(odds)])
            book.play(rounds)
            offered = odds[book.plays(0).any(axis=1)].any(axis=0)
            epochs.append(_summary(len(epochs), desk, rounds, bids[offered]))
            if rounds == remaining:
                break
            plays += book.plays(0).sum(axis=0)
            wins += book.wins(0).sum(axis=0)
            cells = np.flatnonzero(self._cells_to_split(desk, grid, promise))
            if cells.size:
                grid = np.insert(grid, cells + 1, (grid[cells] + grid[cells + 1]) / 2)
                bids = unit * grid
                plays, wins = np.insert(plays, cells + 1, 0), np.insert(wins, cells + 1, 0)
        return epochs

    def fit(self, plays: Ints, wins: Ints, reports: Ints, shill: Floats) -> tuple[Floats, Chain]:
        """F-hat on the grid, and its factored precision. `reports` is cumulative."""
        smoothed = (wins + 1) / (plays + 2)
        direct = plays / (smoothed * (1 - smoothed)) + _PRIOR_WEIGHT
        moments = direct * np.where(plays > 0, wins / plays.clip(1), 0.5)

        # Each round that bid at or below an edge measures the rise of F across it.
        rounds = np.where(shill[:-1] > 1e-100, plays.cumsum()[:-1], 0).astype(np.float64)
        divisor = shill.clip(1e-100)
        rises = np.diff(debiased_cdf(0, reports, divisor))
        squares = np.diff(reports) / divisor[1:] ** 2 + reports[:-1] * np.diff(1 / divisor) ** 2
        squares += self.unseen_reports / divisor[:-1] ** 2
        conductance = rounds**2 / squares
        flow = rounds * rises / squares
        moments[:-1] -= flow
        moments[1:] += flow
        chain = factor(direct, Edges(conductance, conductance, conductance, np.zeros(flow.size)))
        return chain.solve(moments), chain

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
        widths = np.diff(grid)
        worthwhile = widths > _LEAST_GAIN / (desk.horizon - desk.elapsed)
        wanted = worthwhile & (promise > 0)
        mesh = self.mesh_scale / math.sqrt(desk.elapsed)
        split = wanted & (widths > max(mesh, min(4 * mesh, _COSTLY_MESH)))
        fine = np.flatnonzero(wanted & ~split)
        if fine.size > _FINE_SPLITS:
            fine = fine[np.argpartition(promise[fine], -_FINE_SPLITS)[-_FINE_SPLITS:]]
        split[fine] = True
        return np.asarray(split)


def _first_grid(coins: np.random.Generator) -> Floats:
    """Its mesh and its offset are random, so that no market can count on falling between bids."""
    mesh = 2 ** (coins.random() - 0.5) / _FIRST_CELLS
    inner = np.arange(mesh * (0.5 + coins.random()), 1 - mesh / 2, mesh)
    return np.concatenate([[0.0], inner, [1.0]])


def _summary(index: int, desk: Desk, rounds: int, bids: Floats) -> Epoch:
    ended_by = "horizon" if desk.elapsed == desk.horizon else "checkpoint"
    hull = ((float(bids[0]), float(bids[-1])),)
    return Epoch(index, desk.elapsed - rounds, rounds, ended_by, None, bids.size, hull)
