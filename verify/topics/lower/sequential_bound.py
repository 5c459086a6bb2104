"""The steps of this project's own lower bound. The paper makes none of these claims."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

import mpmath as mp
import sympy as sp
from flint import ctx

from auction.formulas import utility
from lowerbound import Instance, information, recheck, transcript_kl
from lowerbound.planted import formulas
from lowerbound.planted.certificate import certify
from lowerbound.planted.divergence import enclose_round
from lowerbound.planted.mean_kl import bound_mean_kl
from verify.claim import OURS, Claim, Steps, Verdict
from verify.methods import SYMBOLS, agree, at_most, cases, entails, identity, reals
from verify.methods.cases import Case, Pair
from verify.methods.outcomes import expectation
from verify.methods.terms import Term
from verify.topics.lower._cell import END, GAMMA, HEIGHT, LEFT, OFFSET, START, WIDTH, planted_cdf

P, SHAPE, CDF, CHANCE, ROOT = reals("p b F q y")


def check_exact_kl(atom: Term = END) -> Steps:
    """`atom` is the buyer's mass at 1, which the report 1 pools with the high shill."""
    laws = [CDF, 1 - atom], [GAMMA, GAMMA]
    masked = expectation(lambda won, report: int(report > 1), 0, *laws)
    yield identity("The chance of the report 1", (masked, formulas.masked_mass(CDF, GAMMA)))
    base, lift = formulas.plateau_cdf(P), formulas.cdf_lift(P, HEIGHT, SHAPE)
    pooled, moved = (formulas.masked_mass(cdf, GAMMA) for cdf in (base, base + lift))
    logs = base * sp.log(1 + lift / base) + pooled * sp.log(1 - (1 - GAMMA) * lift / pooled)
    yield identity(
        "The discrete terms are m log(m/m') plus gamma times the lift, which the tail takes back",
        (moved - pooled, -(1 - GAMMA) * lift),
        (formulas.atoms_kl(P, SHAPE, HEIGHT, GAMMA, SYMBOLS), GAMMA * lift - logs),
    )

    def by_definition() -> Iterator[Pair]:
        instance = Instance(Fraction(1, 2), Fraction(1, 24), Fraction(1, 1000), 2)
        planted = planted_cdf().subs({LEFT: instance.left, WIDTH: instance.width})
        at_height = [planted.subs(HEIGHT, height) for height in (0, instance.height)]
        densities = sp.lambdify(OFFSET, [cdf.diff(OFFSET) for cdf in at_height], "mpmath")
        for offset in (Fraction(1, 2), Fraction(4, 5)):
            wins = [mp.mpf(cdf.subs(OFFSET, offset).evalf(70)) for cdf in at_height]
            ones = [(float(atom) + 1 - win) / 2 for win in wins]
            tail = mp.quad(
                lambda s: _term(*densities(s)),
                [mp.mpf(offset.numerator) / offset.denominator, 1],
                method="gauss-legendre",
            )
            ours = transcript_kl(instance, {instance.left + instance.width * offset: 1}, 55).total
            yield mp.mpf(ours), _term(*wins) + _term(*ones) + tail / 2, {"offset": offset}

    yield agree("The product's KL against the sum of m log(m/m')", by_definition)


def _term(mass: Term, other: Term) -> Term:
    return mass * mp.log(mass / other)


def check_loss(top: Term = 1) -> Steps:
    best = sp.Rational(1, 4) + top * HEIGHT
    inside = formulas.plateau_cdf(P) + formulas.cdf_lift(P, HEIGHT, SHAPE)
    yield identity("On J", (best - utility(1, P, inside), HEIGHT * (1 - SHAPE)))
    yield entails(
        "Outside J",
        [HEIGHT > 0, P >= 0, P <= 1],
        sp.Implies(P <= START, best - utility(1, P, formulas.ramp_cdf(P)) >= HEIGHT),
        sp.Implies(P >= END, best - utility(1, P, END) >= HEIGHT),
    )


def check_root(below_chance: bool = True) -> Steps:
    (mean,) = reals("x")
    x, y = sp.symbols("x y", positive=True)
    divergence = information.bernoulli_kl(x, y - x, SYMBOLS)
    slope = (y - x) / (y * (1 - y))
    yield identity(
        "The slope of kl(x, y) in y", (divergence.diff(y), slope), (divergence.subs(y, x), 0)
    )
    given = [
        mean > 0,
        CHANCE > 0,
        ROOT >= CHANCE,
        ROOT < 1,
        mean <= CHANCE if below_chance else mean < 1,
    ]
    from_mean, from_chance = (slope.subs({x: start, y: ROOT}) for start in (mean, CHANCE))
    yield entails(
        "Above q, kl(x, .) rises at least as fast as kl(q, .), which rises",
        given,
        from_mean >= from_chance,
        from_chance >= 0,
    )


def check_integral(factor: int = 1) -> Steps:
    (divergence,) = reals("D")
    regret = factor * information.sequential_regret(CHANCE, ROOT, HEIGHT, divergence, SYMBOLS)
    time = information.bernoulli_kl(CHANCE, ROOT - CHANCE, SYMBOLS) / divergence
    yield identity(
        "With t = kl(q, y)/D, L starts at 0 and dL/dt = eps (1 - y)",
        (regret.subs(ROOT, CHANCE), 0),
        (regret.diff(ROOT), HEIGHT * (1 - ROOT) * time.diff(ROOT)),
    )
    given = [HEIGHT > 0, divergence > 0, CHANCE > 0, ROOT >= CHANCE]
    yield entails("L grows with y, so y may be rounded down", given, regret.diff(ROOT) >= 0)


def check_enclosure(share: Fraction = Fraction(1)) -> Steps:
    excess, mass, loss = reals("u m w")
    gap = information.log_gap(excess, SYMBOLS)
    yield entails(
        "u - log(1 + u) is convex, and least at 0",
        [excess > -1],
        gap.diff(excess, 2) >= 0,
        excess * gap.diff(excess) >= 0,
    )
    ratio = formulas.density_excess(LEFT, OFFSET, WIDTH, HEIGHT, SYMBOLS)
    yield identity(
        "u is linear in the cell's position, which bounds a run of cells by its ends",
        (ratio.diff(LEFT, 2), 0),
    )
    pooled = mass * information.log_gap(-loss / mass, SYMBOLS)
    shrinking = -sp.log(1 - loss / mass) - loss / (mass - loss)
    yield identity(
        "The slopes of the report 1's term. The second is at most 0, as log t <= t - 1",
        (pooled.diff(loss), loss / (mass - loss)),
        (pooled.diff(mass), shrinking),
    )

    def bids() -> Iterator[Case]:
        for gamma in (Fraction(1), Fraction(1, 10**6)):
            instance = Instance(gamma, Fraction(1, 24), Fraction(1, 250))
            bound = share * bound_mean_kl(instance)
            for cell, eighths in product((0, 3), (0, 2, 4, 5)):
                bid = instance.left + instance.width * (cell + Fraction(eighths, 8))
                with ctx.workprec(40):
                    mean = (
                        sum(enclose_round(replace(instance, cell=a), bid) for a in range(1, 5)) / 4
                    )
                yield (
                    at_most(mean, bound),
                    {"gamma": gamma, "p": bid, "mean KL": mean, "D": float(bound)},
                )

    yield cases("The enclosure against the exact mean KL at single bids", "Arb", bids())


def check_certificate(inflation: Fraction = Fraction(1)) -> Steps:
    lost, hit, most = reals("loss y_t U")
    given = [HEIGHT > 0, lost >= HEIGHT * (1 - hit), hit <= most]
    yield entails(
        "Round t loses at least eps (1 - U((t - 1) D))", given, lost >= HEIGHT * (1 - most)
    )
    issued = certify(10**6, Instance(Fraction(1), Fraction(1, 30), Fraction(1, 20000)))
    claimed = replace(issued, regret=str(Fraction(issued.regret) * inflation)).sealed()
    flaw = recheck(claimed)
    yield cases("A certificate passes its recheck", "recheck", [(flaw is None, {"flaw": flaw})])


CLAIMS = (
    Claim(
        id="exact-kl",
        paper=OURS,
        title="Exact KL of one round",
        statement=r"A round's KL is the sum of $m (u - \ln(1 + u))$ over a win, the report 1 and "
        "the reports inside the cell. Here $m$ is an outcome's mass and $u$ its relative change.",
        hypotheses=(r"the shill has mass $\gamma$ at 0 and the rest at 1",),
        depends_on=("height-limit",),
        check=check_exact_kl,
        on_record=Verdict.PROVED,
        wrong_variants={"no atom at 1": {"atom": 0}},
    ),
    Claim(
        id="bound-loss",
        paper=OURS,
        title="Loss of a bid",
        statement=r"Under cell $a$, the bid $p$ loses at least $\varepsilon (1 - b_a(p))$.",
        depends_on=("baseline",),
        check=check_loss,
        on_record=Verdict.PROVED,
        wrong_variants={"a peak of half the height": {"top": END}},
    ),
    Claim(
        id="bound-root",
        paper=OURS,
        title="Hits are limited by information",
        statement="The mean of $b_a(p_t)$ over the cells is at most $U((t - 1) D)$, where $U(k)$ "
        r"is the root $y \ge 1/N$ of $kl(1/N, y) = k$.",
        hypotheses=("$D$ bounds a round's KL, averaged over the cells, at every bid",),
        assumes=("The chain rule, data processing and the joint convexity of KL",),
        check=check_root,
        on_record=Verdict.PROVED,
        wrong_variants={"overlapping cells": {"below_chance": False}},
    ),
    Claim(
        id="bound-integral",
        paper=OURS,
        title="The sum in closed form",
        statement=r"The integral of $\varepsilon (1 - U(t D))$ up to $T$ is "
        r"$L = (\varepsilon/D) (y - q - q \ln(y/q))$, with $q = 1/N$ and $y = U(T D)$.",
        check=check_integral,
        on_record=Verdict.PROVED,
        wrong_variants={"twice L": {"factor": 2}},
    ),
    Claim(
        id="bound-enclosure",
        paper=OURS,
        title="Enclosing the mean KL",
        statement="The discrete outcomes' KL grows with the bid and the bump, and the tails shrink "
        "with the bid. So finitely many enclosures bound $D$.",
        assumes=("log t <= t - 1", "A convex function on an interval is largest at an end"),
        depends_on=("exact-kl",),
        check=check_enclosure,
        on_record=Verdict.PROVED,
        wrong_variants={"99% of the enclosure": {"share": Fraction(99, 100)}},
    ),
    Claim(
        id="certified-bound",
        paper=OURS,
        title="The certified lower bound",
        statement="Every learner's regret, averaged over the $N$ planted instances, is at least "
        "$L$. The instances have interval level sets, and do not meet Assumption 1.",
        assumes=("A sum of a falling function's values at left ends is at least its integral",),
        depends_on=(
            "bound-loss",
            "bound-root",
            "bound-integral",
            "bound-enclosure",
            "hard-instances-assumption-1-repaired",
        ),
        check=check_certificate,
        on_record=Verdict.PROVED,
        wrong_variants={"0.01% more regret": {"inflation": Fraction(10001, 10000)}},
    ),
)
