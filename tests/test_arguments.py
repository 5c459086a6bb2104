"""The library takes numbers and names in the forms that programs have them."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from auction import Distribution, InputError, Market, read_law, read_market
from auction.reading.parameters import exact_number
from lowerbound import Instance, family_bound, lower_bound, paper_instance, rate, round_kl
from upperbound import Sweep, make_learner, simulate
from verify import decide

MARKET = read_market("uniform(0, 1)", "point(0)")


@pytest.mark.parametrize(
    "exact",
    [Fraction(text) for text in ("1/66", "1e-30", "2.274e-7", "19/48", "0", "-1/3", "123.456")]
    + [Fraction(1, 2**80), Fraction(1, 6 * 10**11), Fraction("0.12345678912")],
)
def test_a_float_stands_for_the_fraction_that_was_typed(exact):
    assert exact_number(float(exact), "x") == exact_number(np.float64(exact), "x") == exact


def test_a_width_given_as_a_float_loses_no_cell():
    assert [Instance(0.25, 1 / (6 * n), 1e-9).cells for n in range(4, 300)] == [*range(4, 300)]


@pytest.mark.parametrize("gamma", ["1/100", "1%", 0.01, Decimal("0.01")])
def test_every_form_of_a_number_gives_the_same_result(gamma):
    exact = Fraction(1, 100)
    assert lower_bound("1e3", gamma) == lower_bound(1000, exact)
    assert family_bound("regular", 1e3, gamma) == family_bound("regular", 1000, exact)
    assert paper_instance(np.int64(1000), gamma) == paper_instance(1000, exact)
    assert rate("1e6", gamma) == pytest.approx(1000 * 10**0.5)
    instance = Instance(gamma, "1/24", 1e-3, np.int64(2))
    assert round_kl(instance, 19 / 48, 20).round == "0.0000068815826611036532738"


@pytest.mark.parametrize("gamma", [None, float("nan"), "a third", [0.5]])
def test_what_is_no_number_is_refused_by_the_arguments_name(gamma):
    with pytest.raises(InputError, match="gamma must be a finite number"):
        lower_bound(1000, gamma)


def test_equal_settings_give_the_same_runs_whatever_their_types():
    def runs(horizon=10**4, **options):
        return simulate(MARKET, "tuned", horizon, runs=2, **options).regret.runs

    others = (
        runs(seed=np.int64(1)),
        runs(seed=1.0, value_grid=np.int32(65)),
        runs("1e4", seed=1, engine=np.str_("epochs")),
    )
    assert set(others) == {runs(seed=1)} != {runs(seed=2)}


class Square(Distribution):
    def cdf(self, bids):
        return np.clip(bids, 0, 1) ** 2


def test_a_law_with_no_repr_of_its_own_gives_the_same_runs_each_time():
    one, other = (Market(Square(), MARKET.shill) for _ in range(2))
    assert simulate(one, "tuned", 1000) == simulate(other, "tuned", 1000)


def test_one_name_needs_no_list():
    assert [decision.id for decision in decide("lemma-3")] == ["lemma-3"]
    assert make_learner("repaired", 1e3, without="left-end") == make_learner(
        "repaired", 1000, without=["left-end"]
    )


def test_the_library_names_its_argument_and_the_command_its_flag(cli, tmp_path):
    laws = "uniform(0, 1)", "0", "(point(0.2) + point(0.5) + point(1))/3"
    with pytest.raises(InputError, match="raise `value_grid`"):
        simulate(
            read_market(*laws), "tuned", 10**12, value_grid=2, sweep=Sweep(store=str(tmp_path))
        )
    market = (
        part for pair in zip(("--buyer", "--shill", "--values"), laws, strict=True) for part in pair
    )
    done = cli("simulate", *market, "--learner", "tuned", "--horizon", "1e12", "--value-grid", 2)
    assert "raise --value-grid" in done.err


@pytest.mark.parametrize(
    ("law", "typed"),
    [("normal(800.5,1540.86)", "1540.86"), ("point(1.5)", "1.5"), ("uniform(0, 3/2)", "3/2")],
)
def test_a_refusal_repeats_the_number_as_it_was_typed(cli, law, typed):
    with pytest.raises(InputError, match=f" {typed}$"):
        read_law(law)
    assert cli("bound", "--horizon", 10, "--gamma", typed).err.endswith(f"not {typed}\n")


@dataclass
class Power(Distribution):
    """A dataclass that is not frozen has no hash."""

    exponent: float

    def cdf(self, bids):
        return np.clip(bids, 0, 1) ** self.exponent


@pytest.mark.parametrize("learner", ["fixed", "laddered"])
def test_a_law_needs_no_hash_and_may_change_between_calls(learner):
    law = Power(1)
    for exponent, best in ((1, 1 / 4), (2, 4 / 27)):
        law.exponent = exponent
        found = simulate(Market(law, MARKET.shill), learner, 1000)
        assert found.regret.mean / found.share == pytest.approx(1000 * best)


def test_a_sweep_takes_minus_one_for_all_the_cores():
    one, many = (simulate(MARKET, "fixed", 10, runs=2, sweep=Sweep(jobs)) for jobs in (1, -1))
    assert one == many
