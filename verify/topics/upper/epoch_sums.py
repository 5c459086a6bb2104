"""The bookkeeping in the proof of Theorem 2."""

from itertools import count, pairwise
from typing import Any

import sympy as sp

from auction.formulas import break_even_value, utility
from verify.claim import Claim, Fault, Steps, Verdict
from verify.methods import counterexample, entails, identity, is_valid, reals
from verify.methods.terms import Term

_PLACE = "Proof of Theorem 2"
P, CDF, NEXT_CDF = reals("p F F'")


def check_decomposition(error_share: Term = 1) -> Steps:
    true, rounded, best, grid, best_cdf, size = reals("v_true v p* p_grid F* |V|")
    at = {"best": (best, best_cdf), "grid": (grid, NEXT_CDF), "played": (P, CDF)}
    path = [
        (true, "best"),
        (true, "grid"),
        (rounded, "grid"),
        (rounded, "played"),
        (true, "played"),
    ]
    heights = [utility(value, *at[bid]) for value, bid in path]
    yield identity(
        "The four terms telescope",
        (sum(a - b for a, b in pairwise(heights)), heights[0] - heights[-1]),
    )
    given = [size >= 1, abs(true - rounded) <= 1 / size, CDF >= 0, CDF <= 1]
    yield entails(
        "Rounding the value costs at most 1/|V|",
        given,
        abs(heights[-1] - heights[-2]) <= error_share / size,
    )


def check_grid_loss_as_printed() -> Steps:
    best, above = sp.Rational(1, 4), sp.Rational(1, 2)
    loss = utility(above, best, best) - utility(above, above, above)
    yield counterexample(
        "Rounding the best bid up loses at most p* - q+",
        "exact enumeration",
        [loss > best - above],
        {
            "buyer": "uniform(0, 1)",
            "v": above,
            "best bid": best,
            "next grid bid": above,
            "loss": loss,
            "bound": best - above,
        },
    )


def check_grid_loss(sign: int = 1) -> Steps:
    value, above = reals("v q+")
    given = [value >= P, above >= P, CDF >= 0, CDF <= NEXT_CDF, NEXT_CDF <= 1]
    loss = utility(value, P, CDF) - utility(value, above, NEXT_CDF)
    yield entails(
        "F only grows from p* to q+",
        given,
        loss <= sign * (above - P) * NEXT_CDF,
        loss <= above - P,
    )


def check_unique_maximiser() -> Steps:
    start, end = sp.Rational(1, 3), sp.S.Half
    flat = 4 * (1 - P)
    laws = [1 / (flat + (start - P) ** 2 / P), 1 / flat, 1 / (flat + 4 * (P - end) ** 2)]
    facts: list[bool | None] = [sp.limit(laws[0], P, 0) == 0, laws[2].subs(P, 1) == 1]
    for (left, right), joint in zip(pairwise(laws), (start, end), strict=True):
        facts += [(left - right).diff(P, order).subs(P, joint) == 0 for order in (0, 1)]
    for law, (low, high) in zip(laws, pairwise((0, start, end, 1)), strict=True):
        density = sp.factor(law.diff(P))
        phi = sp.factor(break_even_value(P, density, law))
        facts.append(is_valid([low < P, high > P], density > 0, sp.factor(phi.diff(P)) >= 0))
    facts.append(
        is_valid(
            [start <= P, end >= P], sp.Eq(sp.cancel(utility(1, P, laws[1])), sp.Rational(1, 4))
        )
    )
    yield counterexample(
        "Under Assumption 1 the best bid is unique",
        "z3",
        facts,
        {
            "v": 1,
            "reciprocal of F": "4(1-p), plus (1/3-p)^2/p below 1/3, plus 4(p-1/2)^2 above 1/2",
            "best bids": "all of [1/3, 1/2]",
        },
    )


def check_any_maximiser(both_optimal: bool = True) -> Steps:
    one, other, played = reals("u(p1) u(p2) u(p)")
    given = [one >= other, other >= one if both_optimal else True]
    yield entails(
        "Regret is the same against any maximiser", given, sp.Eq(one - played, other - played)
    )


def _rounded_up(length: int) -> int:
    """The 2^k with the length in [2^(k-1), 2^k)."""
    return 1 << length.bit_length()


def check_dyadic_sum_as_printed() -> Steps:
    yield counterexample(
        "The sum is at most S",
        "exact enumeration",
        [_rounded_up(1) > 1],
        {"length": 1, "S": 1, "sum": _rounded_up(1)},
    )


def check_dyadic_sum(factor: Term = 2) -> Steps:
    power, length, most = reals("2^k length S")
    yield entails(
        "2^k is at most twice the length",
        [power / 2 <= length, length <= most, length > 0],
        power <= factor * most,
    )


def check_coefficient_as_printed() -> Steps:
    total = 1 + _rounded_up(1) + 1
    yield counterexample(
        "The three terms sum to at most 2S",
        "exact enumeration",
        [total > 2],
        {"length": 1, "S": 1, "sum": total},
    )


def check_coefficient(coefficient: int = 4) -> Steps:
    length, dyadic, most = reals("length dyadic_sum S")
    given = [length > 0, length <= most, dyadic <= 2 * most]
    yield entails(
        "Gap, radius and grid loss", given, length + dyadic + length <= coefficient * most
    )


def check_epoch_sum_as_printed() -> Steps:
    def sides(epochs: int) -> tuple[int, int]:
        last = epochs // 2  # the largest M with 4^M <= T
        return sum(2**m for m in range(epochs)), 2**last * last + 2 ** (epochs - last)

    epochs = next(n for n in count(1) if sides(n)[0] > sides(n)[1] or n > 100)
    left, right = sides(epochs)
    yield counterexample(
        "The sum of 2^-m S over all epochs is at most 2^M M + T/2^M",
        "exact enumeration",
        [left > right],
        {"S": "4^m", "T": 2**epochs, "M": epochs // 2, "sum": left, "bound": right},
    )


def check_epoch_sum(factor: Term = 2) -> Steps:
    total, term, ratio, late, weight, last_weight = reals("sum term ratio length 2^-m 2^-M")
    yield entails(
        "Up to M the terms at least double, so by induction they sum to twice the last",
        [term > 0, total <= factor * term, ratio >= 2],
        total + ratio * term <= factor * ratio * term,
    )
    yield entails(
        "After M, a round costs at most 2^-M",
        [late >= 0, weight <= last_weight],
        weight * late <= last_weight * late,
    )


def _false_step(
    id: str, title: str, statement: str, check: Any, repair: Claim, **notes: Any
) -> Claim:
    notes.setdefault("fault", Fault.STEP)
    return Claim(id, _PLACE, title, statement, check, Verdict.REFUTED, repair=repair, **notes)


def _repair(id: str, title: str, statement: str, check: Any, **notes: Any) -> Claim:
    return Claim(
        f"{id}-repaired", f"{_PLACE}, repaired", title, statement, check, Verdict.PROVED, **notes
    )


CLAIMS = (
    Claim(
        id="regret-decomposition",
        paper=_PLACE,
        title="Four-term decomposition",
        statement="A round's regret splits into four terms, and each of the two that round the "
        r"value is at most $1/|\mathcal{V}|$.",
        check=check_decomposition,
        on_record=Verdict.PROVED,
        wrong_variants={"half the error": {"error_share": sp.S.Half}},
    ),
    _false_step(
        "grid-loss",
        "Loss from the bid grid",
        "Rounding the best bid $p^*$ up to the grid bid $q^+$ loses at most $p^* - q^+$.",
        check_grid_loss_as_printed,
        _repair(
            "grid-loss",
            "Loss from the bid grid, sign fixed",
            r"The loss is at most $(q^+ - p^*) F_B(q^+) \le h$.",
            check_grid_loss,
            wrong_variants={"the printed sign": {"sign": -1}},
        ),
        fault=Fault.TYPO,
        reading="The display is taken as printed. Its conclusion, one mesh step, is right.",
        erratum="Write $(q^+ - p^*) F_B(q^+)$ for $p^* - q^+$.",
    ),
    _false_step(
        "unique-maximiser",
        "The best bid is unique",
        "Under Assumption 1, utility has one maximiser.",
        check_unique_maximiser,
        _repair(
            "unique-maximiser",
            "Any best bid will do",
            "Regret does not depend on the choice of $p^*$.",
            check_any_maximiser,
            wrong_variants={"a bid that is not optimal": {"both_optimal": False}},
        ),
        fault=Fault.TYPO,
        reading="Assumption 1 allows a plateau at the top. The proof does not use uniqueness.",
        erratum="Let $p^*$ be any maximiser.",
    ),
    _false_step(
        "dyadic-sum",
        "The dyadic sum",
        "If an epoch lasts at most $S$ rounds, then "
        r"$\sum_k 2^k P(2^{k-1} \le length < 2^k) \le S$.",
        check_dyadic_sum_as_printed,
        _repair(
            "dyadic-sum",
            "The dyadic sum, doubled",
            "The sum is at most $2S$.",
            check_dyadic_sum,
            wrong_variants={"3/2 for 2": {"factor": sp.Rational(3, 2)}},
        ),
        reading="Only a constant is affected.",
        erratum="Write $2S$, and let $k$ run one step further, so that the length $T$ is counted.",
    ),
    _false_step(
        "regret-coefficient",
        "The coefficient 2",
        r"The gap, radius and grid terms sum to at most $2 \sum_m 2^{-m} S$.",
        check_coefficient_as_printed,
        _repair(
            "regret-coefficient",
            "The coefficient 4",
            r"They sum to at most $4 \sum_m 2^{-m} S$.",
            check_coefficient,
            depends_on=("dyadic-sum-repaired",),
            wrong_variants={"3 for 4": {"coefficient": 3}},
        ),
        reading="Only a constant is affected.",
        erratum="Write 4 for 2.",
    ),
    _false_step(
        "epoch-sum",
        "The sum over epochs",
        r"With $S = c \cdot 4^m$, the sum of $2^{-m} S$ over all $\log_2 T$ epochs is at most "
        r"$c \cdot 2^M M + T/2^M$, where $M$ is the last epoch with $S \le T$. Likewise for $8^m$.",
        check_epoch_sum_as_printed,
        _repair(
            "epoch-sum",
            "The sum over epochs, lengths capped",
            "With the true lengths, which sum to at most $T$, the sum is at most "
            r"$2 \cdot 2^{-M} S(M) + T/2^M$.",
            check_epoch_sum,
            hypotheses=("$S$ at least quadruples from each epoch to the next",),
            wrong_variants={"3/2 for 2": {"factor": sp.Rational(3, 2)}},
        ),
        reading="The two displays leave $S$ uncapped after epoch $M$. The rates that they conclude "
        "with are right.",
        erratum="Sum the true lengths, which add up to at most $T$. A geometric sum also removes "
        "the factor $M$.",
    ),
)
