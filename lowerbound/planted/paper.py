"""The constants and tuning of the paper's lower-bound proof.

Functions of `slope` take the paper's C_b, which is pi for its bump.
"""

from fractions import Fraction

from flint import arb, fmpz

from auction.process import precision
from auction.quantities import Computed, Quantity
from auction.reading.parameters import Number, check_gamma, check_horizon
from lowerbound.arithmetic import Arithmetic
from lowerbound.balls import BALLS, ball, round_down, to_digits
from lowerbound.planted.instance import MAX_WIDTH, Instance
from lowerbound.regimes import enclose_rate, is_pricing_regime

BERNOULLI_KL = Fraction(16, 3)
LOCAL_KL = 256
KL_BUDGET = Fraction(1, 8)
_TUNING_DIGITS = 50


def height_ratio_limit(slope: Quantity) -> Computed:
    """The largest eps/h that the paper allows."""
    return 9 / (64 * (slope + 2))


def local_kl_constant(bernoulli: Quantity) -> Computed:
    """The CDF moves by at most 2 eps, in one cell out of at least 1/(12h)."""
    return bernoulli * 2**2 * 12


def buyer_kl_constant(slope: Quantity) -> Computed:
    """The C of KL(F_0, F_a) <= C eps^2/h."""
    return 128 * (slope + 2) ** 2 / 9


def kl_constant(slope: Quantity) -> Computed:
    """The paper's K."""
    return LOCAL_KL + buyer_kl_constant(slope)


def kl_scale(width: Quantity, height: Quantity, gamma: Quantity) -> Computed:
    """h eps^2 + gamma eps^2/h: K times this bounds a round's KL, averaged over the cells."""
    return width * height**2 + gamma * height**2 / width


def height_constant_terms(
    slope: Quantity, kl: Quantity, one: Quantity, lib: Arithmetic
) -> tuple[Computed, Computed, Computed]:
    """The three numbers whose minimum is c_eps. `kl` is K, and `one` is 1 in `lib`."""
    return (
        one / 8,
        height_ratio_limit(slope) / (24 * lib.sqrt(24 * one)),
        1 / lib.sqrt(200 * kl),
    )


def enclose_height_constant() -> arb:
    """The paper's c_eps."""
    first, second, third = height_constant_terms(arb.pi(), kl_constant(arb.pi()), arb(1), BALLS)
    smallest: arb = first.min(second).min(third)
    return smallest


def enclose_paper_bound(horizon: int, gamma: Fraction) -> arb:
    """The regret that Theorem 3's proof ends with: c_eps/8 times the rate."""
    return enclose_height_constant() / 8 * enclose_rate(horizon, gamma)


def paper_bound_text(horizon: int, gamma: Fraction) -> str:
    return to_digits(lambda: enclose_paper_bound(horizon, gamma), 12)


def paper_instance(horizon: Number, gamma: Number, cell: int = 1) -> Instance:
    """The instance that the paper tunes for T and gamma, to 50 digits where it is irrational.

    Args:
        horizon: The number of rounds, at most 1e15.
        gamma: The chance that the shill bids low, in (0, 1].
        cell: The cell that has the bump, counting from 1.

    Example:
        >>> paper_instance(1e6, "1/10000").cells
        400
    """
    horizon, gamma = check_horizon(horizon), check_gamma(gamma)
    with precision(256):
        if is_pricing_regime(horizon, gamma):
            width = MAX_WIDTH * _root(Fraction(1, horizon), 3)
        else:
            width = min(_root(gamma, 2), MAX_WIDTH)
        height = enclose_height_constant() * enclose_rate(horizon, gamma) / horizon
        return Instance(gamma, width, Fraction(round_down(height, _TUNING_DIGITS)), cell)


def _root(number: Fraction, degree: int) -> Fraction:
    """Exact where the root is rational, so that the count of cells is never off by one."""
    guess = Fraction(*(int(fmpz(part).root(degree)) for part in number.as_integer_ratio()))
    if guess**degree == number:
        return guess
    return Fraction(round_down(ball(number).root(degree), _TUNING_DIGITS))
