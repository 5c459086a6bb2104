"""The random input of the `rounds` engine, in chunks of a fixed size."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from auction import Market
from auction.arrays import Floats, Ints
from upperbound.engines.values import Rounding

_CHUNK = 2**14  # small enough to stay in the processor's cache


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
    rounding = Rounding(market, values)
    while True:
        value = market.values.sample(rng, _CHUNK)
        buyer, shill = market.buyer.sample(rng, _CHUNK), market.shill.sample(rng, _CHUNK)
        yield Draws(value, *rounding(value), buyer, shill, rng.random(_CHUNK))
