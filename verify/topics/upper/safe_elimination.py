"""The deterministic facts behind elimination: Lemmas 6 and 12."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import numpy as np
import sympy as sp

from auction import read_law
from auction.formulas import utility
from upperbound.learners.paper import formulas
from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.race import Race
from upperbound.learners.paper.rules import Rules
from verify.claim import Claim, Steps, Verdict
from verify.methods import cases, entails, reals
from verify.methods.cases import Case
from verify.methods.terms import Term
from verify.topics.model.level_sets import WEAK_RHR_LAWS


def check_dyadic_scale(validation_factor: int = 2) -> Steps:
    gamma, scale, cdf, rise, mesh, c_s, c_val, c_suf = reals(
        "gamma scale F_S rise h C_S C_val C_suf"
    )
    first_below = [scale > 0, scale <= gamma, gamma <= 1, sp.Eq(scale, 1) | (2 * scale > gamma)]
    yield entails(
        "The first scale at or below gamma is within a factor 2", first_below, gamma <= 2 * scale
    )
    regular = [cdf >= gamma, rise <= c_s * gamma * mesh, c_s >= 0, mesh > 0]
    given = [*first_below, *regular, c_val >= validation_factor * c_s]
    yield entails(
        "It is admissible on every edge",
        given,
        formulas.is_admissible(cdf, rise, scale, c_val, mesh),
    )
    weight, oracle = (formulas.suffix_weight(x, c_suf, mesh, mesh) for x in (scale, gamma))
    given = [*first_below, mesh > 0, c_suf > 0]
    yield entails(
        "Its weight is from half the oracle's to all of it",
        given,
        2 * weight >= oracle,
        weight <= oracle,
    )

    def learners() -> Iterator[Case]:
        active = ActiveSets.initial(np.array([0.25, 0.5]), epoch=4)
        for horizon, share in product((2, 3, 1000, 1025, 10**15), (1, 1.5, 1.99)):
            low = Fraction(share / horizon / 2) * 2
            rising = min(low * Fraction(99, 100), 1 - low)
            shill = read_law(
                f"{low}*point(0) + {rising}*uniform(0, 1) + {1 - low - rising}*point(1)"
            )
            race = Race(Rules(validation_constant=validation_factor), horizon, shill, active)
            yield (
                any(c <= low <= 2 * c for c in race.admissible_scales()),
                {"T": horizon, "gamma": low},
            )

    yield cases(
        "The learner's own admissible set holds such a scale", "product's learner", learners()
    )


def check_safe_elimination(threshold_share: Term = 1) -> Steps:
    best, mine, best_hat, mine_hat, radius, threshold = reals(
        "u* u(p) u*_hat u_hat(p) radius threshold"
    )
    accurate = [best >= mine, abs((best_hat - mine_hat) - (best - mine)) <= radius]
    given = [*accurate, threshold >= threshold_share * radius]
    yield entails(
        "No bid eliminates the best one", given, formulas.survives(mine_hat, best_hat, threshold)
    )
    survivor = [*given, formulas.survives(best_hat, mine_hat, threshold)]
    yield entails(
        "A survivor's gap is at most threshold + radius",
        survivor,
        best - mine <= threshold + radius,
    )
    left, right, between = reals("u(left) u(right) u(between)")
    hull = [
        best - left <= threshold + radius,
        best - right <= threshold + radius,
        between >= sp.Min(left, right),
    ]
    yield entails(
        "So is that of every bid in the hull, with no O(h) term",
        hull,
        best - between <= threshold + radius,
    )

    def steps() -> Iterator[Case]:
        rng = np.random.default_rng(12)
        for (name, law), epoch, draw in product(WEAK_RHR_LAWS.items(), range(2, 7), range(20)):
            active = ActiveSets.initial(np.array([1.0]), epoch)
            noise = rng.choice([-0.4999, 0.4999], active.grid.size) * active.threshold
            limit = np.array([float(threshold_share) * active.threshold])
            after = active.after_elimination(law(active.grid) + noise, limit, pad=False)
            heights = utility(1, active.grid, law(active.grid))
            kept = after.low[0] <= active.grid[heights.argmax()] <= after.high[0]
            worst = heights.max() - utility(1, after.grid, law(after.grid)).min()
            yield (
                kept and worst <= limit[0] + active.threshold,
                {"F_B": name, "m": epoch, "draw": draw},
            )

    yield cases(
        "The learner's elimination step, under the largest noise", "product's learner", steps()
    )


CLAIMS = (
    Claim(
        id="lemma-6",
        paper="Lemma 6",
        label="lem:dyadic-gamma",
        title="A dyadic scale is admissible",
        statement=r"Some admissible dyadic scale $\bar\gamma$ has "
        r"$\bar\gamma \le \gamma \le 2\bar\gamma$, and its weight lies between $\omega^*/2$ and "
        r"$\omega^*$.",
        hypotheses=(
            r"$F_S$ is $(\gamma, C_S)$-regular on the active sets",
            r"$C_{val} \ge 2 C_S$",
            r"$\gamma \ge 1/T$",
        ),
        argument="The scales halve from 1 down to at most $1/T$, so a first one is at or below "
        r"$\gamma$. Each step is about that scale.",
        theorems=("lemma_6",),
        check=check_dyadic_scale,
        on_record=Verdict.PROVED,
        wrong_variants={"C_val = C_S": {"validation_factor": 1}},
    ),
    Claim(
        id="lemma-12",
        paper="Lemma 12",
        label="lem:safe-elimination",
        title="Elimination is safe",
        statement="The best active grid bid survives, and every bid in the survivors' hull is "
        "within $(c_{el} + c_{rad}) 2^{-(m+1)}$ of it.",
        hypotheses=(
            r"at this value, every gap estimate errs by at most $c_{rad} 2^{-(m+1)}$. Algorithm 3 "
            "ensures this only on average over values",
            r"$c_{el} \ge c_{rad}$",
            "Assumption 1",
        ),
        depends_on=("lemma-5",),
        argument="The first two steps hold for each rival and each survivor. Lemma 5 gives the "
        "last step its hypothesis.",
        theorems=("lemma_12",),
        check=check_safe_elimination,
        on_record=Verdict.PROVED,
        wrong_variants={"a threshold below the radius": {"threshold_share": sp.S.Half}},
    ),
)
