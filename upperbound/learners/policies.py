"""The ways in which learners spread their bids."""

from functools import cached_property

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.compiled import compiled, compiled_utility

_GUIDE_STEPS = 256
_BID_BITS = 24


class Lottery:
    """Independent random bids. `odds[value, bid]` sums to 1 over the bids."""

    def __init__(self, odds: Floats) -> None:
        self.odds = odds

    @cached_property
    def _tables(self) -> tuple[Floats, Ints]:
        cumulative = self.odds.cumsum(axis=1)
        cumulative /= cumulative[:, -1:]
        return cumulative, _guide(cumulative)

    def choose(self, values: Ints, coins: Floats) -> Ints:
        return _invert(*self._tables, values, coins)

    def allocate(self, rounds: int, rng: np.random.Generator) -> Ints:
        # numpy gives rounding's leftover to the last cell, so that cell must be a possible bid.
        possible = np.flatnonzero(self.odds[0])
        odds = self.odds[0, possible]
        counts = np.zeros(self.odds.shape[1], dtype=np.int64)
        counts[possible] = rng.multinomial(rounds, odds / odds.sum())
        return counts


class InTurn:
    """The lowest of `size` bids `each` times, then the next, and so on."""

    def __init__(self, each: int, size: int) -> None:
        self._each, self._size, self._played = each, size, 0

    def choose(self, values: Ints, coins: Floats) -> Ints:
        self._played += values.size
        return np.arange(self._played - values.size, self._played) // self._each

    def allocate(self, rounds: int, rng: np.random.Generator) -> Ints:
        counts = np.zeros(self._size, dtype=np.int64)
        start, self._played = self._played, self._played + rounds
        first, end = start // self._each, -(-self._played // self._each)
        counts[first:end] = np.diff(
            (np.arange(first, end + 1) * self._each).clip(start, self._played)
        )
        return counts


class ByValue:
    """The bid `bids[value]`, for varying values."""

    def __init__(self, bids: Ints) -> None:
        self._bids = bids

    def choose(self, values: Ints, coins: Floats) -> Ints:
        return self._bids.take(values)

    def allocate(self, rounds: int, rng: np.random.Generator) -> Ints:
        raise NotImplementedError("one value needs no table of bids")


class BestResponse:
    """The best bid of the grid against one of the `cdfs`, picked evenly in each round."""

    def __init__(self, values: Floats, grid: Floats, cdfs: Floats) -> None:
        self._problem = values, grid, cdfs
        # Found as they are needed: a short block meets few of the pairs of a value and a CDF.
        self._known = np.full((values.size, len(cdfs)), -1)

    def choose(self, values: Ints, coins: Floats) -> Ints:
        picks = (coins * self._known.shape[1]).astype(np.int64)
        return _respond(self._known, *self._problem, values, picks)

    def allocate(self, rounds: int, rng: np.random.Generator) -> Ints:
        picks = np.arange(self._known.shape[1])
        bids = _respond(self._known, *self._problem, np.zeros_like(picks), picks)
        odds = np.bincount(bids, minlength=self._problem[1].size) / picks.size
        return Lottery(odds[None, :]).allocate(rounds, rng)


class LeastPlayed:
    """The least played bid from `first[value]` to `last[value]`; the lowest wins a tie."""

    def __init__(self, first: Ints, last: Ints, size: int) -> None:
        self._first, self._last = first, last
        self._counts = np.zeros(size, dtype=np.int64)

    def choose(self, values: Ints, coins: Floats) -> Ints:
        # With the bid in the low bits of its count, a choice is one minimum with no branches.
        keys = (self._counts << _BID_BITS) + np.arange(self._counts.size)
        bids = _least_played(keys, self._first, self._last, values)
        self._counts = keys >> _BID_BITS
        return bids

    def allocate(self, rounds: int, rng: np.random.Generator) -> Ints:
        before = self._counts.copy()
        active = self._counts[self._first[0] : self._last[0] + 1]
        active[:], extra = divmod(int(active.sum()) + rounds, active.size)
        active[:extra] += 1
        return self._counts - before


@compiled
def _guide(cumulative: Floats) -> Ints:
    """Where the search for a coin may start, which makes inversion take constant time."""
    guide = np.empty((cumulative.shape[0], _GUIDE_STEPS), dtype=np.int64)
    for value in range(cumulative.shape[0]):
        bid = 0
        for step in range(_GUIDE_STEPS):
            while cumulative[value, bid] <= step / _GUIDE_STEPS:
                bid += 1
            guide[value, step] = bid
    return guide


@compiled
def _invert(cumulative: Floats, guide: Ints, values: Ints, coins: Floats) -> Ints:
    bids = np.empty(values.size, dtype=np.int64)
    for t in range(values.size):
        bid = guide[values[t], int(coins[t] * _GUIDE_STEPS)]
        while cumulative[values[t], bid] <= coins[t]:
            bid += 1
        bids[t] = bid
    return bids


@compiled
def _respond(
    known: Ints, values: Floats, grid: Floats, cdfs: Floats, rounded: Ints, picks: Ints
) -> Ints:
    bids = np.empty(rounded.size, dtype=np.int64)
    for t in range(rounded.size):
        if known[rounded[t], picks[t]] < 0:
            best = best_bid_index(values[rounded[t]], grid, cdfs[picks[t]])
            known[rounded[t], picks[t]] = best
        bids[t] = known[rounded[t], picks[t]]
    return bids


@compiled
def best_bid_index(value: float, bids: Floats, cdf: Floats) -> int:
    """Which bid earns most if F is `cdf`. The lowest wins a tie."""
    best, most = 0, -np.inf
    for j in range(bids.size):
        earned = compiled_utility(value, bids[j], cdf[j])
        if earned > most:
            best, most = j, earned
    return best


@compiled
def _least_played(keys: Ints, first: Ints, last: Ints, values: Ints) -> Ints:
    bids = np.empty(values.size, dtype=np.int64)
    for t in range(values.size):
        least = keys[first[values[t]]]
        for bid in range(np.uint64(first[values[t]]), np.uint64(last[values[t]] + 1)):
            least = min(least, keys[bid])
        bids[t] = least & (2**_BID_BITS - 1)
        keys[bids[t]] += 2**_BID_BITS
    return bids
