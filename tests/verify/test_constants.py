from fractions import Fraction

import numpy as np
import pytest

from auction import InputError
from verify import check_constants, list_constants

LISTED = list_constants()


def test_printed_constants_match_their_reference_values():
    assert float(LISTED["K"].value) == pytest.approx(631.978311330824, rel=1e-14)
    assert float(LISTED["c_eps"].value) == pytest.approx(2.32620511590565e-4, rel=1e-14)
    assert float(LISTED["c"].value) == pytest.approx(2.32620511590565e-4 / 8, rel=1e-14)


@pytest.mark.parametrize("column", ["sharp", "value"])
def test_the_listed_values_are_accepted_as_they_are_shown(column):
    checked = check_constants({name: getattr(entry, column) for name, entry in LISTED.items()})
    assert [name for name, entry in checked.items() if not entry.holds] == []


def test_a_hundredth_of_a_percent_past_sharp_is_refuted_with_a_witness():
    factors = {"at least": Fraction(9999, 10000), "at most": Fraction(10001, 10000)}
    checked = check_constants(
        {name: Fraction(e.sharp) * factors[e.works_if] for name, e in LISTED.items()}
    )
    assert {entry.verdict for entry in checked.values()} == {"refuted"}
    assert all(entry.witness for entry in checked.values())

    beta = float(Fraction(checked["path_inverse"].witness["beta"]))
    gram, contrast = np.array([[1 + beta, -beta], [-beta, 1 + beta]]), np.array([1, -1])
    assert contrast @ np.linalg.solve(gram, contrast) > 1.9998


def test_values_interact_as_they_do_in_the_proof():
    checked = check_constants({"bump_slope": "pi", "K": 10**6, "c_eps": "0.0002"})
    assert [name for name, entry in checked.items() if not entry.holds] == ["c_eps", "c"]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"path_invers": 2}, "Did you mean 'path_inverse'"),
        ({"K": 0}, "from 1e-30"),
        ({"K": "nan"}, "finite"),
        ({"K": True}, "must be a number"),
    ],
)
def test_bad_entries_are_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        check_constants(values)
