"""A lower bound on markets that meet Assumption 1, and its certificate."""

from fractions import Fraction
from itertools import pairwise
from random import Random

import sympy as sp

from auction.process import precision
from lowerbound.balls import lower
from lowerbound.regular import formulas
from lowerbound.regular.certificate import best_certificate, summed_kl
from lowerbound.regular.family import Regular
from lowerbound.regular.formulas import DIVISOR, END, START
from verify.claim import OURS, Claim, Search, Steps, Trials, Verdict
from verify.methods import entails, identity, inequality, reals
from verify.methods.searches import log_uniform, share
from verify.methods.terms import Exact, Term
from verify.scopes import FINITE_LEARNERS, ROUNDED_REPORTS
from verify.topics._shill_rates import low_shill_rate

LEFT, STEP, HEIGHT = reals("l s delta")
_IN_J = [LEFT >= START, STEP > 0, LEFT + 3 * STEP <= END]


def _falls(tilt: Term) -> list[Term]:
    """Minus the slopes of 1/F on a cell's three segments."""
    inverses = formulas.inverse_cdf_at_nodes(LEFT, STEP, tilt)
    return [sp.factor((high - low) / STEP) for high, low in pairwise(inverses)]


def check_markets(stretch: Exact = 1, divisor: int = DIVISOR) -> Steps:
    (tilt,), (_, x, y, right) = reals("tau"), formulas.nodes(LEFT, STEP)
    limit, falls = stretch * formulas.height_limit(STEP), [LEFT**-2, *_falls(tilt), right**-2]
    yield entails(
        "1/F is convex in a cell, and joins 1/p convexly at both ends",
        [*_IN_J, tilt <= limit, -tilt <= limit],
        *(sp.factor(before - after) >= 0 for before, after in pairwise(falls)),
    )
    inverse, slope, bend = reals("G G' G''")
    yield identity(
        "With G = 1/F, phi is p - G/G', whose slope G G''/G'^2 is not negative",
        ((1 / inverse) / (-slope / inverse**2), -inverse / slope),
        (1 - (slope * slope - inverse * bend) / slope**2, inverse * bend / slope**2),
    )
    value, chance = formulas.value_and_chance(LEFT, STEP)
    line = (value - LEFT) / (x * y), (value - right) / (x * y)
    yield entails(
        "At the value x + y, the cell's ends earn at most x y, and the cell has its share",
        _IN_J,
        line[0] <= 1 / LEFT,
        line[1] <= 1 / right,
        chance * x * y >= 3 * STEP,
    )
    yield entails(
        "So at any bid the two signs' losses sum to at least 2 x y delta",
        [HEIGHT > 0, HEIGHT < 1, tilt <= HEIGHT, -tilt <= HEIGHT],
        2 / (1 - HEIGHT) - 1 / (1 - tilt) - 1 / (1 + tilt) >= 2 * HEIGHT,
    )
    size, cells, gamma, root = reals("n N gamma root")
    yield entails(
        "With N = floor(n), delta = (2/243) sqrt(n/T) and D <= delta^2 (3 + 243 gamma N^2)",
        [
            *(cells >= 1, cells <= size, size <= cells + 1, gamma > 0, gamma * size**2 <= 1),
            root**2 <= sp.Rational(2, 243) ** 2 * size * (3 + 243 * gamma * cells**2) / (2 * cells),
        ],
        formulas.regret(1, sp.Rational(2, 243), root) - formulas.ROUNDING_COST
        >= sp.Rational(1, divisor),
    )


def certified_everywhere(rng: Random, divisor: int = DIVISOR) -> Trials:
    horizon, gamma = round(log_uniform(rng, 1, 1e13)), min(low_shill_rate(rng, 1e-9), Fraction(1))
    found = float(best_certificate(horizon, gamma).regret)
    yield formulas.regular_rate(horizon, gamma) / divisor, found, {"T": horizon, "gamma": gamma}


def check_certificate(shrink: Exact = 1) -> Steps:
    _, x, y, right = formulas.nodes(LEFT, STEP)
    squared = ((1 + HEIGHT) / (1 - HEIGHT)) ** 2
    ratios = (up / down for up, down in zip(_falls(HEIGHT), _falls(-HEIGHT), strict=True))
    yield identity(
        "On each segment, R(q) is the slopes' ratio or its inverse, times the most for F^2",
        *(
            (formulas.density_ratio(shrink * scale, STEP, HEIGHT), ratio**power * squared)
            for scale, ratio, power in zip((LEFT, x + y, right), ratios, (1, -1, 1), strict=True)
        ),
    )
    yield inequality(
        "Two densities' KL, pointwise",
        ["f > 0", "g > 0"],
        "f*log(f/g) - f + g <= (f - g)^2/(2*min(f, g))",
    )
    low, high, top = reals("a b r")
    yield entails(
        "The win or loss has a KL of at most K",
        [
            *(HEIGHT > 0, HEIGHT < 1, low > 0, low <= high, high <= top, 2 * top <= 1),
            high * (1 - HEIGHT) <= low * (1 + HEIGHT),
        ],
        (high - low) ** 2 / (2 * low * (1 - low)) <= formulas.win_loss_kl(top - 3, 1, HEIGHT),
    )
    (ratio,) = reals("delta/s")
    yield entails(
        "Within the height limit, R(q) is at most 1 + 3 delta/s",
        [ratio > 0, 27 * ratio <= 4],
        formulas.density_ratio(1, sp.Rational(1, 18), ratio / 18) <= 1 + 3 * ratio,
    )
    horizon, cells = reals("T N")
    rounding = formulas.rounding_for(cells, horizon)
    yield identity(
        "Rounding moves the law by at most 18 N eta, and regret by 3 T^2 times that",
        (3 * horizon**2 * 18 * cells * rounding, formulas.ROUNDING_COST),
    )


def exact_kl(rng: Random, factor: float = 1) -> Trials:
    cells, gamma = rng.randint(1, 3), min(low_shill_rate(rng, 1e-4), Fraction(1))
    height = formulas.height_limit(formulas.step_for(cells)) * rng.choice((1, Fraction(1, 100)))
    family = Regular(cells, height, formulas.rounding_for(cells, 1000))
    member, node = rng.randint(1, family.members), START + family.step * rng.randint(0, 3 * cells)
    bid = rng.choice((node, START + (END - START) * share(rng)))
    with precision(128):
        found = sum(
            lower(family.channels(member, gamma, cell).total(bid)) for cell in range(1, cells + 1)
        )
    where = {"cells": cells, "height": height, "member": member, "gamma": gamma, "bid": bid}
    yield found, factor * summed_kl(family, gamma), where


CLAIMS = (
    Claim(
        id="regular-lower-bound",
        paper=OURS,
        title="A lower bound under Assumption 1",
        statement=r"Every learner has regret at least $\min(T^{3/5}, \sqrt{T} \gamma^{-1/4})"
        rf"/{DIVISOR}$ on some market that meets Assumption 1 in full. Its values are independent, "
        r"and its shill has mass $\gamma$ at 0 and the rest at 1. For $\gamma \ge T^{-2/5}$ that "
        rf"is the paper's rate, so Theorem 3 holds there as printed, with $c = 1/{DIVISOR}$.",
        hypotheses=(r"$T \ge 1$ and $0 < \gamma \le 1$",),
        assumes=("The chain rule for KL, Pinsker's inequality and Assouad's argument",),
        argument="$1/F$ is convex, which gives Assumption 1. Each of $N$ values has its own cell "
        "and sign, and no bid suits both signs. One round's KL, summed over the cells, is at "
        "most $D$, so most signs stay unknown.",
        theorems=("regular_lower_bound", "regular_buyers", "regular_rate_is_the_papers"),
        scope=f"{ROUNDED_REPORTS} {FINITE_LEARNERS}",
        check=check_markets,
        search=Search(
            "The certified bound at any horizon and gamma",
            certified_everywhere,
            draws=25,
            wrong_variants={"a divisor of 60": {"divisor": 60}},
        ),
        on_record=Verdict.PROVED,
        wrong_variants={
            "1.1 times the height": {"stretch": sp.Rational(11, 10)},
            "a divisor of 770": {"divisor": 770},
        },
    ),
    Claim(
        id="regular-certificate",
        paper=OURS,
        title="The certified bound under Assumption 1",
        statement=r"For any $N$ and any height $\delta \le 2/(243 N^2)$, every learner's regret, "
        r"averaged over the $2^N$ markets, is at least $(\delta T/6) (1 - (2/3) \sqrt{T D/(2N)}) - "
        r"10^{-6}$. Here $D$ is the certificate's bound on a round's KL, summed over the cells.",
        assumes=("The chain rule for KL, Pinsker's inequality and Assouad's argument",),
        depends_on=("regular-lower-bound",),
        argument="It is the argument of `regular-lower-bound` with a sharper $D$, made for the "
        "polygon. A bid lies in one cell at most, and a low shill shows the cells above it. "
        "Coupling the runs then pays for the rounded corners.",
        check=check_certificate,
        search=Search(
            "Exact KL at any bid, summed over the cells",
            exact_kl,
            draws=8,
            wrong_variants={"half of D": {"factor": 0.5}},
        ),
        on_record=Verdict.PROVED,
        wrong_variants={"half of q": {"shrink": sp.S.Half}},
    ),
)
