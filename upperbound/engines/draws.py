"""The random input of the `rounds` engine, in chunks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from auction import Market
from auction.arrays import Floats, Ints
from upperbound.engines.values import Rounding
from upperbound.sampling import QuickGenerator

_FIRST_CHUNK, _CHUNK = 2**10, 2**16  # a short run draws little, and a long one makes few calls


@dataclass(frozen=True)
class Draws:
    """One entry for each round. `rounded` indexes the grid value that is closest to `value`."""

    value: Floats
    rounded: Ints
    best_utility: Floats
    buyer: Floats
    shill: Floats
    coin: Floats


def draw_rounds(market: Market, values: Floats, rng: np.random.Generator) -> Iterator[Draws]:
    """An endless stream, which is the same whatever the learner does with it."""
    rounding, rng = Rounding(market, values), QuickGenerator(rng)
    size = _FIRST_CHUNK
    while True:
        value = market.values.sample(rng, size)
        buyer, shill = market.buyer.sample(rng, size), market.shill.sample(rng, size)
        yield Draws(value, *rounding(value), buyer, shill, rng.random(size))
        size = min(2 * size, _CHUNK)
