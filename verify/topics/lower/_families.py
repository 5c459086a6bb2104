"""Random families of every kind, for the searches that attack the claims about them."""

from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import Any

from lowerbound import Family, read_family
from lowerbound.families import presets
from verify.methods.searches import share


def _knots(rng: Random, low: Fraction, high: Fraction) -> list[list[Fraction]]:
    """One peak between `low` and `high`, with knots that may lie beyond them."""
    peak = low + (high - low) * share(rng)
    places = sorted({peak, *(Fraction(rng.randint(0, 200), 200) for _ in range(rng.randint(1, 6)))})
    before = sorted(share(rng) for place in places if place < peak)
    after = sorted((share(rng) for place in places if place > peak), reverse=True)
    return [list(knot) for knot in zip(places, [*before, Fraction(1), *after], strict=True)]


def any_family(rng: Random) -> Family:
    """Valid, often near its height limit, and often with a CDF that reaches 1 at the end of J."""
    start = rng.choice((0, 1)) * Fraction(rng.randint(1, 50), 100)
    end = start + (Fraction(9, 10) - start) * Fraction(rng.randint(1, 20), 20)
    level = (1 - end) * rng.choice((1, Fraction(rng.randint(2, 19), 20)))
    keys: dict[str, Any] = {"level": level, "interval": [start, end]}
    family: Family
    if (kind := rng.random()) < 0.55:
        weights = [rng.randint(1, 9), *(rng.randint(0, 9) for _ in range(rng.randint(0, 3)))]
        bumps = [
            {"weight": Fraction(weight, sum(weights)), "knots": _knots(rng, start, end)}
            for weight in weights
        ]
        family = read_family({**keys, "bump": bumps})
    else:
        shape = rng.choice(("triangle", "sin2", [[0, 0], ["1/10", 1], ["1/2", 1], ["4/5", 0]]))
        family = read_family({**keys, "shape": shape, "cells": rng.randint(1, 5)})
        if kind > 0.8:
            family = replace(
                presets.preset(rng.choice("BFG"), rng.randint(1, 9)), plateau=family.plateau
            )
    height = float(family.height_limit) * rng.choice((0.98, 0.5, 0.01))
    return family.with_height(Fraction(f"{height:.3g}"))


def any_bid(rng: Random, family: Family) -> Fraction:
    """Anywhere, or in J, or at a corner of some bump."""
    plateau, corners = family.plateau, family.bump(rng.randint(1, family.members)).corners
    corner = Fraction(rng.choice(corners.tolist())).limit_denominator(10**9)
    return rng.choice(
        (share(rng), plateau.start + (plateau.end - plateau.start) * share(rng), corner)
    )
