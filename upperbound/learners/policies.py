"""The ways in which learners spread their bids."""

import numpy as np

from auction.arrays import Floats, Ints
from auction.process import cached_property
from upperbound.compiled import compiled, compiled_utility
from upperbound.sampling import Stream, share_out

_GUIDE_STEPS = 256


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

    def allocate(self, rounds: int, chances: Floats, stream: Stream) -> Ints:
        return _draw_lots(rounds, chances, self.odds, stream)


class InTurn:
    """The lowest of `size` bids `each` times, then the next, and so on."""

    def __init__(self, each: int, size: int) -> None:
        self._each, self._size, self._played = each, size, 0

    def choose(self, values: Ints, coins: Floats) -> Ints:
        self._played += values.size
        return np.arange(self._played - values.size, self._played) // self._each

    def allocate(self, rounds: int, chances: Floats, stream: Stream) -> Ints:
        counts = np.zeros(self._size, dtype=np.int64)
        start, self._played = self._played, self._played + rounds
        first, end = start // self._each, -(-self._played // self._each)
        counts[first:end] = np.diff(
            (np.arange(first, end + 1) * self._each).clip(start, self._played)
        )
        return _among_values(counts, chances, stream)


class Schedule:
    """Of `size` bids, each of the distinct `bids` in turn, for its number of `rounds`."""

    def __init__(self, bids: Ints, rounds: Ints, size: int) -> None:
        self._bids, self._ends, self._size, self._played = bids, rounds.cumsum(), size, 0

    def choose(self, values: Ints, coins: Floats) -> Ints:
        turns, rounds = self._advance(values.size)
        return np.repeat(self._bids[turns], rounds)

    def allocate(self, rounds: int, chances: Floats, stream: Stream) -> Ints:
        counts, (turns, each) = np.zeros(self._size, dtype=np.int64), self._advance(rounds)
        counts[self._bids[turns]] = each
        return _among_values(counts, chances, stream)

    def _advance(self, rounds: int) -> tuple[slice, Ints]:
        start, self._played = self._played, self._played + rounds
        first, last = self._ends.searchsorted([start, self._played])
        turns = slice(first, last + 1)
        return turns, np.diff(self._ends[turns].clip(start, self._played), prepend=start)


def _among_values(counts: Ints, chances: Floats, stream: Stream) -> Ints:
    """Share out the plays of bids that were chosen whatever the value."""
    return counts[None, :] if chances.size == 1 else _draw_values(counts, chances, stream)


class ByValue:
    """Of `size` bids, `bids[value]`."""

    def __init__(self, bids: Ints, size: int) -> None:
        self._bids, self._size = bids, size

    def choose(self, values: Ints, coins: Floats) -> Ints:
        return self._bids.take(values)

    def allocate(self, rounds: int, chances: Floats, stream: Stream) -> Ints:
        counts = np.zeros((chances.size, self._size), dtype=np.int64)
        counts[np.arange(chances.size), self._bids] = share_out(rounds, chances, stream)
        return counts


class Evenly:
    """Of `size` bids, a uniformly random one from the value's own list.

    `bids` holds the lists one after another, and `lengths` says how long each is.
    """

    def __init__(self, bids: Ints, lengths: Ints, size: int) -> None:
        self._bids, self._starts, self._lengths = bids, lengths.cumsum() - lengths, lengths
        self._size = size

    def choose(self, values: Ints, coins: Floats) -> Ints:
        picks = (coins * self._lengths[values]).astype(np.int64)
        return np.asarray(self._bids[self._starts[values] + picks])

    def allocate(self, rounds: int, chances: Floats, stream: Stream) -> Ints:
        plays = _split_evenly(share_out(rounds, chances, stream), self._lengths, stream)
        counts = np.zeros((chances.size, self._size), dtype=np.int64)
        counts[np.repeat(np.arange(chances.size), self._lengths), self._bids] = plays
        return counts


class BestResponse:
    """The best bid of the grid against one of the `cdfs`, picked evenly in each round."""

    def __init__(self, values: Floats, grid: Floats, cdfs: Floats) -> None:
        self._problem = values, grid, cdfs
        # Found as they are needed: a short block meets few of the pairs of a value and a CDF.
        self._known = np.full((values.size, len(cdfs)), -1)

    def choose(self, values: Ints, coins: Floats) -> Ints:
        picks = (coins * self._known.shape[1]).astype(np.int64)
        return _respond(self._known, *self._problem, values, picks)

    def allocate(self, rounds: int, chances: Floats, stream: Stream) -> Ints:
        picked = _draw_lots(rounds, chances, np.ones(self._known.shape), stream)
        return _respond_to_all(*self._problem, picked)


@compiled
def _draw_lots(rounds: int, chances: Floats, odds: Floats, stream: Stream) -> Ints:
    counts, met = np.empty(odds.shape, dtype=np.int64), share_out(rounds, chances, stream)
    for value in range(chances.size):
        for bid, share in enumerate(share_out(met[value], odds[value], stream)):
            counts[value, bid] = share
    return counts


@compiled
def _split_evenly(totals: Ints, lengths: Ints, stream: Stream) -> Ints:
    shares, start = np.empty(lengths.sum(), dtype=np.int64), 0
    for value, length in enumerate(lengths):
        for j, share in enumerate(share_out(totals[value], np.ones(length), stream)):
            shares[start + j] = share
        start += length
    return shares


@compiled
def _draw_values(plays: Ints, chances: Floats, stream: Stream) -> Ints:
    counts = np.zeros((chances.size, plays.size), dtype=np.int64)
    for bid in range(plays.size):
        if plays[bid]:
            for value, share in enumerate(share_out(plays[bid], chances, stream)):
                counts[value, bid] = share
    return counts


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
        value = np.uint64(values[t])  # unsigned, to spare numba's test for a negative index
        bid = np.uint64(guide[value, np.uint32(coins[t] * _GUIDE_STEPS)])
        bid += np.uint64(cumulative[value, bid] <= coins[t])  # the common step, with no branch
        while cumulative[value, bid] <= coins[t]:
            bid += np.uint64(1)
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
def _respond_to_all(values: Floats, grid: Floats, cdfs: Floats, picked: Ints) -> Ints:
    counts = np.zeros((values.size, grid.size), dtype=np.int64)
    for value in range(values.size):
        for pick in range(len(cdfs)):
            if picked[value, pick]:
                best = best_bid_index(values[value], grid, cdfs[pick])
                counts[value, best] += picked[value, pick]
    return counts


@compiled
def best_bid_index(value: float, bids: Floats, cdf: Floats) -> int:
    """Which bid earns most if F is `cdf`. The lowest wins a tie."""
    best, most = 0, -np.inf
    for j in range(bids.size):
        earned = compiled_utility(value, bids[j], cdf[j])
        if earned > most:
            best, most = j, earned
    return best
