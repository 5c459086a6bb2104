from fractions import Fraction

import pytest

from shillproof.records import as_csv
from shillproof.text import as_html, as_latex, as_markdown, as_plain, compact, figures, measured


def test_text_stays_text_in_every_medium():
    assert as_html("<b> & `<i>`") == "&lt;b&gt; &amp; <code>&lt;i&gt;</code>"
    assert as_latex(r"50% \input{x}") == r"50\% \textbackslash{}input\{x\}"
    assert as_markdown("*a* <b>") == r"\*a\* \<b>"
    assert as_csv(["a", "b"], [["=1+1", -2]]) == "a,b\n'=1+1,-2\n"


def test_formulas_are_typeset_or_spelled_out():
    assert (
        as_plain(r"so $h\varepsilon \le \sqrt{T} \gamma^{-1/4}$")
        == "so h eps <= sqrt(T) gamma^(-1/4)"
    )
    assert "<msqrt>" in as_html(r"$\sqrt{T}$")


@pytest.mark.parametrize(
    ("number", "shown"),
    [(0, "0.00"), (0.020576, "0.0206"), (999.6, "1,000"), (2.9e-5, "2.90e-5"), (6.2e10, "6.20e10")],
)
def test_three_figures(number, shown):
    assert figures(number) == shown


@pytest.mark.parametrize(
    ("number", "margin", "shown"),
    [
        (2.9812, 0.46, "3.0 +/- 0.5"),
        (0.6134, 0.112, "0.61 +/- 0.12"),
        (34_512, 26_000, "30,000 +/- 30,000"),
        (5.5612e8, 7.7e6, "5.56e8 +/- 8e6"),
        (127_345, 40, "127,000"),
        (128.0, 0, "128"),
        (9.97, 0.3, "10.0 +/- 0.3"),
        (12, 300, "0 +/- 300"),
        (0.5123, float("inf"), "0.51"),
    ],
)
def test_a_measurement_has_only_the_digits_that_its_margin_supports(number, margin, shown):
    assert as_plain(measured(number, margin)) == shown


def test_settings_look_as_one_would_type_them():
    settings = (10**15, Fraction(1, 4096), Fraction(1, 24), Fraction(1, 10**4), 1)
    assert [*map(compact, settings)] == ["1e15", "2^-12", "1/24", "1e-4", "1"]
