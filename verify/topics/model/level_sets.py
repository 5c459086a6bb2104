"""The shape of utility under Assumption 1: Lemma 5."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product

import mpmath as mp
import sympy as sp

from auction.formulas import break_even_value, utility
from verify.claim import Claim, Steps, Verdict
from verify.methods import agree, cases, entails, identity, reals
from verify.methods.cases import Case, Pair
from verify.methods.terms import Term

WEAK_RHR_LAWS: dict[str, Callable[[Term], Term]] = {
    "p^3": lambda p: p**3,
    "16p/(1+15p)": lambda p: 16 * p / (1 + 15 * p),
    "2p-p^2": lambda p: 2 * p - p**2,
}
_WAVY_LAW = {"1/2 + 4(p-1/2)^3": lambda p: (1 + (2 * p - 1) ** 3) / 2}


def check_level_sets(monotone: bool = True, phi: Callable[..., Term] = break_even_value) -> Steps:
    value, bid, cdf, density, step = reals("v p F f step")
    slope = utility(value, bid + step, cdf + density * step).diff(step).subs(step, 0)
    yield identity("u' = f (v - phi)", (slope, density * (value - phi(bid, density, cdf))))

    left, middle, right, run1, run2 = reals("u(x) u(y) u(z) y-x z-y")
    f1, f2, phi1, phi2 = reals("f1 f2 phi1 phi2")
    mean_values = [
        sp.Eq(middle - left, f1 * (value - phi1) * run1),
        sp.Eq(right - middle, f2 * (value - phi2) * run2),
    ]
    given = [*mean_values, f1 > 0, f2 > 0, run1 > 0, run2 > 0, phi1 <= phi2 if monotone else True]
    yield entails(
        "For x < y < z, u(y) is at least the smaller of u(x) and u(z)",
        given,
        middle >= sp.Min(left, right),
    )

    laws = WEAK_RHR_LAWS if monotone else _WAVY_LAW

    def peaks() -> Iterator[Pair]:
        for name, law in WEAK_RHR_LAWS.items():
            top = _ternary_search(lambda p, law=law: utility(mp.mpf(3) / 4, p, law(p)))
            yield phi(top, mp.diff(law, top), law(top)), mp.mpf(3) / 4, {"F_B": name}

    yield agree("The peak found from values of u alone is where phi = v", peaks)

    def level_sets() -> Iterator[Case]:
        for (name, law), top in product(laws.items(), range(1, 11)):
            heights = [
                utility(Fraction(top, 10), Fraction(i, 40), law(Fraction(i, 40))) for i in range(41)
            ]
            no_dip = all(
                heights[i] >= min(max(heights[:i]), max(heights[i + 1 :])) for i in range(1, 40)
            )
            yield no_dip, {"F_B": name, "v": Fraction(top, 10)}

    yield cases("No dip on a grid of 41 bids", "exact enumeration", level_sets())


def _ternary_search(objective: Callable[..., Term]) -> Term:
    # A smooth peak is located to half the working digits.
    with mp.workdps(120):
        low, high = mp.mpf(0), mp.mpf(1)
        for _ in range(320):
            third = (high - low) / 3
            if objective(low + third) < objective(high - third):
                low += third
            else:
                high -= third
        return low


CLAIMS = (
    Claim(
        id="lemma-5",
        paper="Lemma 5",
        label="lem:rhr-implies-interval-level-sets",
        title="Level sets are intervals",
        statement=r"For every value and level $\alpha$, the bids with $u_B(v, p) \ge \alpha$ form "
        "an interval, on $[0, 1]$ and on any grid.",
        hypotheses=(
            r"Assumption 1: $F_B$ is continuous, $f_B > 0$, and $\phi = p + F_B/f_B$ never falls",
        ),
        assumes=("The mean value theorem",),
        argument="The mean value theorem writes the changes of $u$ from $x$ to $y$ and from $y$ "
        r"to $z$ through $\phi$ at two ordered points. A function with no dip has "
        "interval level sets.",
        theorems=("lemma_5",),
        check=check_level_sets,
        on_record=Verdict.PROVED,
        wrong_variants={
            "phi not monotone": {"monotone": False},
            "a minus sign in phi": {"phi": lambda bid, density, cdf: bid - cdf / density},
        },
    ),
)
