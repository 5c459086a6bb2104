"""What people would use instead: bandit learners on an even grid, and a constant bid.

The bandit learners share what they learn of F across values. They refresh their statistics each
time the clock grows by `growth`, which lets both engines run them.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.compiled import compiled
from upperbound.desk import Book, Desk, Epoch, Policy
from upperbound.learners.policies import BestResponse, Lottery

_POSTERIOR_DRAWS = 64


@dataclass(frozen=True)
class Fixed:
    """A control that never learns. Its bid is optimal on the baseline, and misses most bumps."""

    bid: float = 0.49

    def run(self, desk: Desk) -> list[Epoch]:
        desk.open(np.array([self.bid]), [Lottery(np.ones((desk.values.size, 1)))]).play(
            desk.horizon
        )
        return [Epoch(0, 0, desk.horizon, "horizon", None, 1, ((self.bid, self.bid),))]


@dataclass(frozen=True)
class _GridBandit(ABC):
    """`arms` bids in even steps from 0 up to, but not including, the highest value."""

    arms: int
    growth: float = 1.05

    def run(self, desk: Desk) -> list[Epoch]:
        grid = desk.values[-1] * np.arange(self.arms) / self.arms
        trials, successes = np.zeros((2, self.arms))
        seen = np.ones(desk.values.size)
        while (remaining := desk.horizon - desk.elapsed) > 0:
            rounds = min(remaining, max(1, int(desk.elapsed * (self.growth - 1))))
            policy = self._plan(desk, grid, trials, successes, rounds * seen / seen.sum())
            book = desk.open(grid, [policy], archived=False)
            book.play(rounds)
            seen += book.plays(0).sum(axis=1)
            new_trials, new_successes = self._evidence(book)
            trials += new_trials
            successes += new_successes
        return [Epoch(0, 0, desk.horizon, "horizon", None, self.arms, ((0.0, float(grid[-1])),))]

    def _evidence(self, book: Book) -> tuple[Ints, Ints]:
        return book.plays(0).sum(axis=0), book.wins(0).sum(axis=0)

    @abstractmethod
    def _plan(
        self, desk: Desk, grid: Floats, trials: Floats, successes: Floats, rounds: Floats
    ) -> Policy:
        """How to bid in a block with about `rounds` rounds of each value."""


class Ucb(_GridBandit):
    """Win/loss feedback, and the index (v - p) min(1, F-hat + sqrt(ln t / 2n))."""

    _informs_higher_bids = False

    def _plan(
        self, desk: Desk, grid: Floats, trials: Floats, successes: Floats, rounds: Floats
    ) -> Policy:
        means = np.where(trials > 0, successes / trials.clip(1), 1.0)
        log_time = math.log(desk.elapsed + 2)
        margins = desk.values[:, None] - grid
        counts, cascade = np.zeros_like(margins), self._informs_higher_bids
        _follow_index(counts, margins, means, trials.copy(), rounds, log_time, cascade)
        return Lottery(counts / counts.sum(axis=1, keepdims=True))


class Trusting(Ucb):
    """UCB that takes each report for the real bid, so that a round informs every higher bid."""

    _informs_higher_bids = True

    def _evidence(self, book: Book) -> tuple[Ints, Ints]:
        plays, wins = super()._evidence(book)
        return plays.cumsum(), (wins + book.reports(0).sum(axis=0)).cumsum()


class Thompson(_GridBandit):
    """Win/loss feedback, and an independent uniform prior on F at each bid."""

    def _plan(
        self, desk: Desk, grid: Floats, trials: Floats, successes: Floats, rounds: Floats
    ) -> Policy:
        shape = (min(_POSTERIOR_DRAWS, math.ceil(rounds.sum())), self.arms)
        cdfs = desk.coins.beta(successes + 1, trials - successes + 1, shape)
        return BestResponse(desk.values, grid, cdfs)


@compiled
def _optimism(mean: float, trials: float, log_time: float) -> float:
    return min(1.0, mean + math.sqrt(log_time / (2 * trials)))


@compiled
def _follow_index(
    counts: Floats,
    margins: Floats,
    means: Floats,
    trials: Floats,
    left: Floats,
    log_time: float,
    cascade: bool,
) -> None:
    """Play the block out on paper: counts grow as it goes, while the means wait for feedback."""
    values, arms = margins.shape
    optimism = np.empty(arms)
    for arm in range(arms):
        optimism[arm] = _optimism(means[arm], trials[arm], log_time)
    unfinished = values
    while unfinished:
        for value in range(values):
            if left[value] <= 0:
                continue
            arm = 0
            for other in range(1, arms):
                if margins[value, other] * optimism[other] > margins[value, arm] * optimism[arm]:
                    arm = other
            step = min(left[value], max(1.0, trials[arm] / 100))
            counts[value, arm] += step
            left[value] -= step
            unfinished -= left[value] <= 0
            for informed in range(arm, arms if cascade else arm + 1):
                trials[informed] += step
                optimism[informed] = _optimism(means[informed], trials[informed], log_time)
