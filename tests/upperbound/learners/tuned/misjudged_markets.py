"""Seeded markets, each with a false law for its shill."""

import random

from auction import read_law, read_market


def _buyer(rng):
    low = rng.uniform(0, 0.4)
    smooth = f"beta({rng.uniform(1, 6):.2f}, {rng.uniform(1, 8):.2f})"
    return rng.choice(
        [
            smooth,
            smooth,
            f"uniform({low:.3f}, {low + rng.uniform(0.1, 0.6):.3f})",
            f"0.3*point({low:.3f}) + 0.7*{smooth}",
            f"0.4*beta(20, {rng.uniform(60, 150):.0f}) + 0.6*beta(30, {rng.uniform(30, 50):.0f})",
        ]
    )


def _rarely_low(gamma):
    return f"{gamma:.6f}*point(0) + (1 - {gamma:.6f})*point(1)"


def _shill(rng):
    return rng.choice(
        [
            "point(0)",
            "uniform(0, 1)",
            f"uniform(0, {rng.uniform(0.3, 0.9):.2f})",
            f"uniform({rng.uniform(0.1, 0.5):.2f}, 1)",
            f"beta({rng.uniform(1, 5):.2f}, {rng.uniform(1, 5):.2f})",
            _rarely_low(10 ** rng.uniform(-2.5, -0.1)),
        ]
    )


def misjudged(seed):
    """The market and the told law. For every third seed, that law is only a little off."""
    rng = random.Random(seed)
    buyer, value, shill = _buyer(rng), rng.uniform(0.6, 1), _shill(rng)
    told = next(law for law in iter(lambda: _shill(rng), None) if law != shill)
    if seed % 3 == 2:
        error = rng.choice((0.05, 0.1, 0.3))
        told = f"{1 - error}*({shill}) + {error}*({told})"
    return read_market(buyer, shill, f"point({value:.3f})"), read_law(told), (buyer, shill, told)
