import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auction import InputError, read_law, read_market


@pytest.mark.parametrize(
    ("text", "bid", "cdf"),
    [
        ("uniform(0, 1/2)", 0.25, 0.5),
        ("beta(2, 1)", 0.5, 0.25),
        ("0.1*point(0) + 0.2*point(0.5) + 0.7*point(1)", 0.5, 0.3),
        ("2^-2*point(0) + uniform(0, 1)*(1 - 2^-2)", 0, 0.25),
        ("cdf(16*p/(1+15*p))", 0.2, 0.8),
        ("cdf(3*p^2 - 2*p^3)", 0.25, 5 / 32),
        ("cdf(exp(1 - 1/p))", 0, 0),
    ],
)
def test_laws_mean_what_they_say(text, bid, cdf):
    law = pickle.loads(pickle.dumps(read_law(text)))
    assert law.cdf(bid) == pytest.approx(cdf)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("uniform(0, 2)", "0 <= a < b <= 1"),
        ("point(-1)", "0 <= x <= 1"),
        ("beta(0, 1)", "shapes from"),
        ("uniform(0)", "wrong arguments"),
        ("unifrom(0, 1)", "Did you mean 'uniform'"),
        ("0.5*point(0) + 0.4*point(1)", "sum to 1, not 9/10"),
        ("2*point(0) - point(1)", "negative"),
        ("point(0)*point(1)", "must be a number"),
        ("point(1/0)", "divides by zero"),
        ("point(1e999)", "out of range"),
        ("cdf(2*p)", "range"),
        ("cdf(p/2)", "total mass 0.5"),
        ("cdf(p + sin(6*pi*p)/10)", "not monotone"),
        ("cdf(sqrt(p - 1/2))", "not a finite number"),
        ("cdf(q)", "not allowed"),
        ("cdf(p^1000)", "exponent"),
        ("cdf(p^9^9^9)", "exponent"),
        ("point(((9^99)^99)^99)", "too large"),
        ("cdf(" + "-" * 60 + "p)", "nested"),
        ("cdf(" + "p+" * 600 + "p)", "characters"),
        ("(" * 300, "cannot read"),
        ("", "cannot read"),
    ],
)
def test_a_refusal_names_its_cause_and_the_law(text, cause):
    with pytest.raises(InputError, match=f"^shill: .*{cause}".replace("(", r"\(")):
        read_market("point(0)", text)


@pytest.mark.parametrize("wrap", ["{}", "cdf({})", "point({})", "samples({})"])
def test_code_is_never_run(tmp_path, wrap):
    marker = tmp_path / "ran"
    with pytest.raises(InputError):
        read_law(wrap.format(f"open('{marker}', 'w').close()"))
    assert not marker.exists()


@given(
    st.lists(
        st.sampled_from(
            ["p", "1", "0", ".5", "(", ")", "+", "-", "*", "/", "^", "log(", ",", "max("]
        ),
        max_size=9,
    )
)
def test_any_formula_is_a_valid_law_or_a_clear_refusal(tokens):
    try:
        law = read_law(f"cdf({''.join(tokens)})")
    except InputError as error:
        assert str(error)
    else:
        assert 0 <= law.cdf(0.3) <= law.cdf(0.6) <= law.cdf(1) == 1
