"""The steps of the bound on `laddered`, which Theorem 3 and Corollary 4 are also judged by."""

from itertools import count

import sympy as sp

from upperbound.learners.laddered.plan import RATE_FACTOR, REACH, WIDTH_FACTOR
from verify.claim import Step, Steps
from verify.methods import at_most, counterexample, entails, identity, inequality, reals
from verify.methods.terms import Term

CONTRACTION = sp.Rational(4, 7)
_DECAY = 165 * RATE_FACTOR  # 1 + ln T is at most 30 T^(1/30), and 30^(3/2) is below 165


def check_laddered(
    reach: int = REACH, width_factor: int = WIDTH_FACTOR, rate_factor: int = RATE_FACTOR
) -> Steps:
    near, far, at_best, at_centre = reals("e d F(p) F(c)")
    yield entails(
        "By convexity of 1/F, the rung next to the best bid keeps at most 4/7 of the centre's gap",
        [
            near >= 0,
            near * (reach - 1) <= 2 * far,
            at_centre > 0,
            near * at_best <= far * at_centre,
        ],
        near * at_best <= CONTRACTION * (near * at_best + (far - near) * at_centre),
    )
    value, aim, bid, low = reals("v z q lo")
    yield identity(
        "A centre's score is its assured utility, less a square, plus a constant",
        (
            (aim - bid) * low - low**2 / 2,
            (value - bid) * low - (aim - value - low) ** 2 / 2 + (aim - value) ** 2 / 2,
        ),
    )
    yield inequality(
        "A gap of (4/3) eps + (17/4) w is kept from phase to phase, and the rounds sum as stated",
        ["eps >= 0", "w >= 0"],
        f"{CONTRACTION}*(4/3*eps + 17/4*w + w + eps) <= 4/3*eps + 17/4*w/sqrt(2)",
        f"(17/4 + 4*sqrt(2))*(2 + sqrt(2))*w <= {width_factor}*w",
    )
    yield inequality(
        "With K <= T^(2/5) and N <= T^(1/5), each factor of omega is a multiple of H",
        ["H >= 1", "0 <= M", "M*log(2) <= 2/5*(H - 1)", "1 <= N <= root"],
        "log(3) + 2*M*log(2) + H - 1 <= 1.8*H",
        f"{2 * reach}*M + 1 <= 10.5*H",
        f"N*({reach}*M + 1) + 41 <= 42*H*root",
    )
    yield inequality(
        f"So the three terms add up to at most {rate_factor} H^(3/2) T^(3/5)",
        ["H >= 1"],
        f"2*16 + 2*32^2/3 + {width_factor}*sqrt(6*1.8*10.5*42)*H^(3/2) <= {rate_factor}*H^(3/2)",
    )


def beaten_by_laddered(text: str, constant: Term | None = None) -> Step:
    """Along gamma = 1/T the paper's rate is T^(2/3), and no fixed share of it is forced.

    Given a `constant`, the witness also names a horizon at which the bound falls below that share.
    """
    decays = inequality(
        text,
        ["T >= 1"],
        "T^(2/3) <= sqrt(T)*(1/T)^(-1/4)",
        f"{RATE_FACTOR}*(1 + log(T))^(3/2) <= {_DECAY}*T^(1/20)",
    )
    witness = {
        "learner": "laddered",
        "gamma": "1/T",
        "markets": "all under Assumption 1, with any shill",
        "regret over the rate": f"at most {_DECAY} T^(-1/60), which tends to 0",
    }
    if constant is not None:
        power = next(n for n in count(1) if at_most(_share_of_the_rate(n), constant))
        witness["below the c of the printed proof at"] = f"T = 1e{power}"
    facts = (step.holds for step in (*check_laddered(), decays))
    return counterexample(text, "check", facts, witness)


def _share_of_the_rate(digits: int) -> Term:
    logs = (1 + digits * sp.log(10)) ** sp.Rational(3, 2)
    return RATE_FACTOR * logs / 10 ** sp.Rational(digits, 15)
