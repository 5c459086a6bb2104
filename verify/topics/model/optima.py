"""How shilling moves the best bid: Lemmas 2 to 4 and Corollary 1."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, product
from random import Random
from typing import TypedDict

import numpy as np
import sympy as sp

from auction.arrays import Floats
from auction.formulas import blended_cdf, shilled_cdf, utility
from auction.market import rightmost_maximiser
from verify.causes import (
    DEGENERATE_OPTIMA,
)
from verify.claim import Claim, Fault, Search, Steps, Trials, Verdict
from verify.methods import cases, counterexample, entails, identity, is_valid, reals
from verify.methods.searches import rising, share
from verify.methods.terms import Term

# Honest utility and F_S, at a bid p and at a bid p' >= p.
U, U_RIGHT, S, S_RIGHT = reals("u(p) u(p') F_S(p) F_S(p')")
SHILL_RISES = [S >= 0, S <= S_RIGHT, S_RIGHT <= 1]
P, LOW, HIGH = reals("p lambda1 lambda2")
ANY_BID = [P >= 0, P <= 1]
HALF = sp.S.Half


class _SmallMarket(TypedDict):
    v: Fraction
    grid: Sequence[Fraction]
    F_B: Sequence[Fraction]
    F_S: Sequence[Fraction]


_GRID = [Fraction(step, 4) for step in range(4)]
_CDFS = list(combinations_with_replacement([Fraction(0), Fraction(1, 3), Fraction(1)], len(_GRID)))


def _small_markets() -> Iterator[_SmallMarket]:
    for value, buyer, shill in product([Fraction(1, 2), Fraction(1)], _CDFS, _CDFS):
        yield {"v": value, "grid": _GRID, "F_B": buyer, "F_S": shill}


def _maximisers(market: _SmallMarket, honest_share: Fraction | int) -> tuple[list[int], Fraction]:
    laws = zip(market["grid"], market["F_B"], market["F_S"], strict=True)
    heights = [utility(market["v"], bid, blended_cdf(b, s, honest_share)) for bid, b, s in laws]
    top = max(heights)
    return [at for at, height in enumerate(heights) if height == top], top


def _both_parts_hold(market: _SmallMarket, needs_profit: bool) -> bool:
    (honest, _), (shilled, profit) = _maximisers(market, 1), _maximisers(market, 0)
    left = [at for at in shilled if at <= honest[-1] and (profit > 0 or not needs_profit)]
    same = all(at in honest and market["F_S"][at] == market["F_S"][honest[-1]] for at in left)
    return shilled[-1] >= honest[-1] and same


def _only_maximiser(objective: Term, bid: Term) -> bool | None:
    return is_valid([*ANY_BID, sp.Ne(P, bid)], objective < objective.subs(P, bid))


def check_optima_as_printed() -> Steps:
    honest = utility(HALF, P, P)
    shilled = utility(HALF, P, shilled_cdf(P, sp.Max(0, 2 * P - 1)))
    yield counterexample(
        "Part (2): a shilled optimum left of the honest one is an honest optimum",
        "z3",
        [_only_maximiser(honest, HALF / 2), is_valid(ANY_BID, shilled <= shilled.subs(P, 0))],
        {
            "buyer": "uniform(0, 1)",
            "shill": "uniform(1/2, 1)",
            "v": "1/2",
            "p": "0 is a shilled optimum",
            "honest optimum": "1/4 alone",
        },
    )


def check_optima(needs_profit: bool = True) -> Steps:
    # p' is the rightmost honest optimum. Bidding the value earns 0, so u(p') >= 0.
    given = [*SHILL_RISES, U <= U_RIGHT, U_RIGHT >= 0]
    here, there = shilled_cdf(U, S), shilled_cdf(U_RIGHT, S_RIGHT)
    yield entails("No bid left of the honest optimum beats it once shilled", given, here <= there)
    tie = [*given, here >= there, here > 0 if needs_profit else True]
    yield entails(
        "A tie with it forces both factors to tie", tie, sp.Eq(U, U_RIGHT), sp.Eq(S, S_RIGHT)
    )

    yield cases(
        "Both parts on every small market",
        "exact enumeration",
        ((_both_parts_hold(m, needs_profit), m) for m in _small_markets()),
    )


def optima(rng: Random, needs_profit: bool = True) -> Trials:
    grid = sorted({Fraction(0), *rising(rng, 6)})
    laws = [rising(rng, len(grid)) for _ in range(2)]
    market = _SmallMarket(v=share(rng), grid=grid, F_B=laws[0], F_S=laws[1])
    yield int(not _both_parts_hold(market, needs_profit)), 0, market


def check_strict_shift_as_printed() -> Steps:
    buyer = sp.Min(2 * P, 1)
    honest, shilled = utility(1, P, buyer), utility(1, P, shilled_cdf(buyer, P))
    yield counterexample(
        "A positive shill density moves a unique interior optimum strictly right",
        "z3",
        [_only_maximiser(honest, HALF), _only_maximiser(shilled, HALF)],
        {
            "buyer": "uniform(0, 1/2)",
            "shill": "uniform(0, 1)",
            "v": "1",
            "honest optimum": "1/2",
            "shilled optimum": "1/2",
            "f_S": "1",
        },
    )


def check_strict_shift(differentiable: bool = True) -> Steps:
    step, right, left, density, at_zero = reals("step right_slope left_slope f_S u(0)")
    slope = shilled_cdf(U + right * step, S + density * step).diff(step).subs(step, 0)
    yield identity("The shilled utility's right derivative", (slope, S * right + U * density))
    optimum = [right <= 0, left >= 0, at_zero >= 0, at_zero < U, S >= 0, density > 0]
    smooth = sp.Eq(left, right) if differentiable else True
    yield entails(
        "It is positive at a unique interior optimum with no kink", [*optimum, smooth], slope > 0
    )


def strict_shift(rng: Random, direction: int = 1) -> Trials:
    """Kumaraswamy laws are smooth, with a positive density and one best bid."""
    buyer, shill = ((float(1 + 4 * share(rng)), float(1 + 2 * share(rng))) for _ in range(2))
    value, no_corners = rng.uniform(0.05, 1), np.empty(0)

    def earned(bids: Floats) -> Floats:
        return np.asarray(utility(value, bids, _kumaraswamy(bids, *buyer)))

    honest = rightmost_maximiser(earned, no_corners)
    shilled = rightmost_maximiser(
        lambda bids: shilled_cdf(earned(bids), _kumaraswamy(bids, *shill)), no_corners
    )
    where = {"F(p)": "1 - (1 - p^a)^b", "buyer's a, b": buyer, "shill's a, b": shill, "v": value}
    yield int(direction * (shilled - honest) < 1e-6), 0, where


def _kumaraswamy(bids: Floats, a: float, b: float) -> Floats:
    return np.asarray(1 - (1 - bids**a) ** b)


def _check_order(strict: bool, direction: int) -> Steps:
    shares = (
        [LOW >= 0, HIGH <= 1, LOW <= HIGH] if direction > 0 else [HIGH >= 0, LOW <= 1, HIGH <= LOW]
    )
    here, there = blended_cdf(U, S, HIGH), blended_cdf(U_RIGHT, S_RIGHT, HIGH)
    optimal = [there >= 0, here < there if strict else here <= there]
    yield entails(
        "If p' is optimal at lambda2, no bid to its left beats it at a smaller lambda1",
        [*SHILL_RISES, *shares, *optimal],
        blended_cdf(U, S, LOW) <= blended_cdf(U_RIGHT, S_RIGHT, LOW),
    )
    yield identity(
        "lambda = 1 is the honest utility, and lambda = 0 the shilled one",
        (blended_cdf(U, S, 1), U),
        (blended_cdf(U, S, 0), shilled_cdf(U, S)),
    )


def check_mixture(direction: int = 1) -> Steps:
    yield from _check_order(False, direction)
    ratio = blended_cdf(1, S, LOW) / blended_cdf(1, S, HIGH)
    printed = (HIGH - LOW) / (HIGH + (1 - HIGH) * S) ** 2
    yield identity("The printed derivative of G_lambda1 / G_lambda2", (ratio.diff(S), printed))

    def holds(market: _SmallMarket) -> bool:
        bids = [_maximisers(market, share)[0][-1] for share in (1, Fraction(1, 2), 0)]
        return bids[::direction] == sorted(bids)

    yield cases(
        "The order on every small market",
        "exact enumeration",
        ((holds(m), m) for m in _small_markets()),
    )


def check_single_peaked(direction: int = 1) -> Steps:
    return _check_order(True, direction)


_MAXIMA_EXIST = "the rightmost maximisers exist, as the paper's notation supposes"

CLAIMS = (
    Claim(
        id="lemma-2",
        paper="Lemma 2",
        label="lem:optima-under-shilling",
        title="Optima under shilling",
        statement=r"(1) $p_O^{max} \ge p_B^{max}$. (2) A shilled optimum $p \le p_B^{max}$ is an "
        r"honest optimum, and $F_S(p) = F_S(p_B^{max})$.",
        theorems=("lemma_2_fails",),
        check=check_optima_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        causes=(DEGENERATE_OPTIMA,),
        reading="Any shill and any value, as the lemma says. Only part (2) fails, and only "
        "where the shilled utility is nowhere positive.",
        erratum=r"In part (2), assume $\max u_O > 0$.",
        repair=Claim(
            id="lemma-2-repaired",
            paper="Lemma 2, repaired",
            title="Optima under shilling, given a profit",
            statement=r"Part (1) holds as printed. Part (2) holds when $\max u_O > 0$.",
            hypotheses=(_MAXIMA_EXIST,),
            depends_on=("report-law",),
            argument="Both steps compare any bid with the rightmost honest optimum to its right. "
            "The first gives part (1), and the second part (2).",
            theorems=("lemma_2_part_1", "lemma_2_part_2_repaired"),
            check=check_optima,
            search=Search(
                "Random markets with atoms, in fractions",
                optima,
                draws=400,
                wrong_variants={"no profit assumed": {"needs_profit": False}},
            ),
            on_record=Verdict.PROVED,
            wrong_variants={"no profit assumed": {"needs_profit": False}},
        ),
    ),
    Claim(
        id="lemma-3",
        paper="Lemma 3",
        label="lem:single-optima-under-shilling",
        title="The shift is strict",
        statement=r"If $u_B$ has a unique interior maximiser $p^*$ and $f_S(p^*) > 0$, then "
        r"$p_O^{max} > p^*$.",
        hypotheses=("$F_S$ is differentiable at $p^*$",),
        theorems=("lemma_3_fails",),
        check=check_strict_shift_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        causes=(DEGENERATE_OPTIMA,),
        reading="The lemma lists what must be differentiable, and $F_B$ is not among it. It "
        "also comes before Assumption 1. Its proof needs that one more hypothesis, and "
        "is then right.",
        erratum="Assume also that $F_B$ is differentiable at $p^*$.",
        repair=Claim(
            id="lemma-3-repaired",
            paper="Lemma 3, repaired",
            title="The shift is strict, with no kink",
            statement="$p_O^{max} > p^*$ if $F_S D_+ u_B + u_B f_S > 0$ at $p^*$, where $D_+$ is "
            "the right derivative. This holds whenever $F_B$ is differentiable at $p^*$.",
            hypotheses=("those of Lemma 3", _MAXIMA_EXIST),
            assumes=("A point with a positive right derivative is not a maximum",),
            depends_on=("lemma-2-repaired",),
            argument="By Lemma 2 the shilled optimum is at or right of $p^*$, and the derivative "
            "rules out $p^*$ itself.",
            theorems=("lemma_3_repaired", "lemma_3_without_a_kink"),
            check=check_strict_shift,
            search=Search(
                "Random smooth markets",
                strict_shift,
                draws=20,
                wrong_variants={"a shift to the left": {"direction": -1}},
            ),
            on_record=Verdict.PROVED,
            wrong_variants={"a kink allowed": {"differentiable": False}},
        ),
    ),
    Claim(
        id="lemma-4",
        paper="Lemma 4",
        label="lem:mixture-optimum",
        title="More shilled reports, higher bid",
        statement=r"The rightmost maximiser of $u_\lambda$ never rises as $\lambda$ grows, from "
        r"$p_O^{max}$ at $\lambda = 0$ to $p_B^{max}$ at $\lambda = 1$.",
        hypotheses=(_MAXIMA_EXIST,),
        depends_on=("report-law",),
        argument=r"Take $p'$ to be the rightmost maximiser at $\lambda_2$. No bid to its left "
        r"beats it at $\lambda_1$, so the rightmost maximiser there is no lower.",
        theorems=("lemma_4", "lemma_4_ends"),
        check=check_mixture,
        on_record=Verdict.PROVED,
        wrong_variants={"the opposite order": {"direction": -1}},
    ),
    Claim(
        id="corollary-1",
        paper="Corollary 1",
        label="cor:mixture-single-peaked",
        title="The same for unique optima",
        statement=r"The maximiser of $u_\lambda$ never rises as $\lambda$ grows.",
        hypotheses=(r"each $u_\lambda$ has one maximiser",),
        depends_on=("lemma-4",),
        argument="A unique maximiser is the rightmost one.",
        theorems=("corollary_1",),
        check=check_single_peaked,
        on_record=Verdict.PROVED,
        wrong_variants={"the opposite order": {"direction": -1}},
    ),
)
