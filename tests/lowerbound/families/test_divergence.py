"""A family's KL and markets, against reference values and the feedback law itself."""

import json
from fractions import Fraction
from itertools import pairwise
from random import Random

import mpmath as mp
import numpy as np
import pytest

from lowerbound import read_family
from lowerbound.families.bumps import Polygon
from tests.oracles.feedback_law import any_round_kl, exact
from verify.topics.lower._families import any_bid, any_family


def bump(*knots):
    return f"[[bump]]\nknots = {json.dumps(knots)}"


@pytest.mark.parametrize(
    ("plateau", "shape", "asked", "expected"),
    [
        (
            "1/2 0 1/3 1/100",
            bump(["1/12", 0], ["1/8", 1], ["1/6", 0]),
            "1 1/32 1/10",
            "1.7529797690935081583e-4",
        ),
        (
            "12/25 0 49/100 1/100",
            bump(["1/5", 0], ["201/1000", 1], ["9/40", 0]),
            "1 2^-20 21/100",
            "1.3190892005728960180e-4",
        ),
        ("1/2 0 1/2 1/100", bump([0, 0], [0.5, 1]), "1 1 1/4", "9.9348136941056447023e-5"),
        (
            "3/10 1/5 3/5 1/200",
            bump([0.3, 0], [0.32, 1], [0.34, 1], [0.4, 0]),
            "1 1/2 1/10",
            "1.1369695990641149426e-3",
        ),
        (
            "3/10 1/5 3/5 1/500",
            'cells = 8\nshape = "sin2"',
            "5 1/2 41/100",
            "2.8944611474114661617e-4",
        ),
    ],
)
def test_reference_values_to_20_digits(cli, tmp_path, plateau, shape, asked, expected):
    path, (member, gamma, bid) = tmp_path / "family.toml", asked.split()
    path.write_text(
        'level="{}"\ninterval=["{}", "{}"]\nheight="{}"\n'.format(*plateau.split()) + shape
    )
    done = cli(
        "kl",
        "--family",
        path,
        "--member",
        member,
        "--gamma",
        gamma,
        "--bid",
        bid,
        "--digits",
        20,
        "--json",
    )
    assert Fraction(done.json["round"]) == Fraction(expected)


def literal_cdf(family, shape, height):
    level, start, end = map(exact, (family.plateau.level, family.plateau.start, family.plateau.end))

    def cdf(p):
        if p < start:
            return cdf(start) * p / start
        return (level + height * (shape(min(p, end)) - shape(end))) / (1 - min(p, end))

    return cdf


def literal_shape(one):
    if not isinstance(one, Polygon):
        left, width = exact(one.left), exact(one.width)
        corners = [one.left + one.width * k / 16 for k in range(17)]
        return lambda p: mp.sin(mp.pi * (p - left) / width) ** 2 * (0 < p - left < width), corners
    pieces = list(pairwise((exact(x), exact(y)) for x, y in one.knots))

    def shape(p):
        (a, low), (b, high) = next(piece for piece in pieces if p <= piece[1][0])
        return low + (high - low) * (p - a) / (b - a)

    return shape, [x for x, _ in one.knots]


@pytest.mark.parametrize("seed", range(40))
def test_it_matches_a_quadrature_of_the_feedback_law(seed):
    rng = Random(seed)
    family = any_family(rng)
    member, gamma = (
        rng.randint(1, family.members),
        rng.choice((1, Fraction(1, 3), Fraction(1, 999))),
    )
    bid = min(rng.choice((any_bid(rng, family), family.plateau.start / 2)), Fraction(99, 100))
    found = family.kl(member, gamma, {bid: 1}, digits=18)
    with mp.workdps(60):
        shape, corners = literal_shape(family.bump(member))
        laws = [
            literal_cdf(family, shape, exact(height)) for height in (Fraction(0), family.height)
        ]
        expected = any_round_kl(*laws, [*corners, family.plateau.start], Fraction(gamma), bid)
        assert float(found.total) == pytest.approx(float(expected), rel=1e-13, abs=1e-21)
        assert family.buyer(member).cdf(float(bid)) == pytest.approx(float(laws[1](exact(bid))))
    assert float(found.total) == pytest.approx(
        float(found.win_loss) + float(found.low_shill), rel=1e-14, abs=0
    )


def test_a_bid_before_the_interval_shows_less_than_its_start():
    keys = {"level": 0.3, "interval": [0.2, 0.6], "height": 0.01}
    family = read_family({**keys, "bump": [{"knots": [[0.2, 1], [0.6, 0]]}]})
    low, start = (family.kl(1, Fraction(1, 10), {Fraction(p): 1}).total for p in ("0.1", "0.2"))
    assert float(low) < 0.6 * float(start)


def test_a_report_that_adds_nothing_is_exactly_0():
    keys = {"level": 0.5, "interval": [0, 0.5], "height": 0.01}
    family = read_family({**keys, "bump": [{"knots": [[0, 0], [0.5, 1]]}]})
    assert family.kl(1, 1, {Fraction(1, 4): 1}).low_shill == "0"


@pytest.mark.parametrize("seed", range(15))
def test_a_buyers_quantile_and_density_agree_with_its_cdf(seed):
    family, levels = any_family(Random(seed)), np.random.default_rng(seed).random(200)
    buyer = family.buyer(family.members)
    bids = buyer.quantile(levels)
    assert (buyer.cdf(bids - 1e-9) <= levels).all()
    assert (levels <= buyer.cdf(bids + 1e-9)).all()
    slopes = (buyer.cdf(levels + 1e-8) - buyer.cdf(levels - 1e-8)) / 2e-8
    assert buyer.density(levels) == pytest.approx(slopes, rel=1e-5, abs=1e-6)
