"""Seeded markets that are awkward for a learner on a grid."""

import random

from auction import read_market


def _buyer(rng, value):
    def below():
        """A bid under the value: anywhere, very low, or leaving a thin margin."""
        gap = 10 ** rng.uniform(-3, -0.5)
        return value * rng.choice([rng.random(), gap, 1 - gap])

    def step():
        low = below()
        return f"uniform({low:.12f}, {min(1, low + value * 10 ** rng.uniform(-5, 0.5)):.12f})"

    kinds = [
        lambda: f"point({below():.12f})",
        step,
        step,
        lambda: f"beta({10 ** rng.uniform(-0.5, 2):.3f}, {10 ** rng.uniform(-0.5, 2):.3f})",
        lambda: rng.choice(["uniform(0, 1)", "point(1)", "point(0)", f"point({value:.12f})"]),
    ]
    weights = [rng.choice([1, 10, 30, 100]) for _ in range(rng.randint(1, 4))]
    return " + ".join(f"{w}/{sum(weights)}*{rng.choice(kinds)()}" for w in weights)


def _shill(rng, value):
    gamma = f"{10 ** rng.uniform(-9, 0):.12f}"
    return rng.choice(
        [
            "point(1)",  # hides everything
            "point(0)",
            "uniform(0, 1)",
            f"{gamma}*point(0) + (1 - {gamma})*point(1)",
            f"point({value * rng.random():.12f})",
            f"uniform({value * rng.random():.12f}, 1)",
            f"beta({rng.uniform(0.5, 30):.3f}, {rng.uniform(0.5, 5):.3f})",
        ]
    )


def one_value_markets(count, least_utility=0.001, first_seed=0):
    """The first `count` markets whose best utility is at least `least_utility`, with that."""
    seed = first_seed
    while count:
        rng, seed = random.Random(seed), seed + 1
        value = float(f"{rng.choice([rng.uniform(0.01, 1), 10 ** rng.uniform(-2.9, 0)]):.12f}")
        laws = _buyer(rng, value), _shill(rng, value), f"point({value:.12f})"
        market = read_market(*laws)
        if (best := market.best_utility(value)) >= least_utility:
            count -= 1
            yield laws, market, best
