"""Prose with mathematics between dollar signs, and numbers, for each medium."""

import html
import math
import re
from collections.abc import Callable, Iterable
from decimal import ROUND_CEILING, Context
from fractions import Fraction

_PLUS_MINUS = "\u00b1"
_SYMBOLS = {
    r"\le": "<=",
    r"\ge": ">=",
    r"\preceq": "<=",
    r"\succeq": ">=",
    r"\cdot": "*",
    r"\ldots": "...",
    r"\lceil ": "ceil(",
    r" \rceil": ")",
    r"\varepsilon": "eps",
    r"\ell": "l",
    r"\bar\gamma": "gamma_bar",
    r"\tilde{O}": "O~",
    r"\mathcal{V}": "V",
}
_LATEX_ESCAPES = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_WORDS = re.compile(r"(?<![\\a-zA-Z{])(Cov|KL|kl|length)\b|(?<=\{)(max|suf|rad|el|val|base)(?=\})")


def _convert(
    text: str,
    prose: Callable[[str], str],
    formula: Callable[[str], str],
    code: Callable[[str], str],
) -> str:
    parts = re.split(r"(\$[^$]+\$|`[^`]+`)", text)
    return "".join(
        (formula if part[0] == "$" else code)(part[1:-1]) if index % 2 else prose(part)
        for index, part in enumerate(parts)
    )


def _plain_formula(latex: str) -> str:
    latex = re.sub(r"(?<=[a-zA-Z}])(?<!\\bar)\\", r" \\", latex)
    for command, symbol in _SYMBOLS.items():
        latex = re.sub(re.escape(command) + r"(?![a-zA-Z])", symbol, latex)
    latex = latex.replace("\\", "")
    latex = re.sub(r"(?<=[_^])\{(\w+)\}", r"\1", latex)
    return latex.replace("{", "(").replace("}", ")")


def _upright(latex: str) -> str:
    return _WORDS.sub(lambda word: rf"\mathrm{{{word[0]}}}", latex)


def as_plain(text: str) -> str:
    """For a terminal: ASCII alone."""
    return _convert(text, str, _plain_formula, str).replace(_PLUS_MINUS, "+/-")


def as_markdown(text: str) -> str:
    """Formulas become code, which every git host shows alike, in tables too."""
    return _convert(
        text,
        lambda prose: re.sub(r"([\\*<\[\]]|(?<!\w)_|_(?!\w))", r"\\\1", prose),
        lambda latex: f"`{_plain_formula(latex)}`",
        lambda code: f"`{code}`",
    )


def as_html(text: str) -> str:
    """Formulas become MathML, which browsers typeset with no script or download."""
    from latex2mathml.converter import convert

    def mathml(latex: str) -> str:
        # One element for each relation, since a browser does not break lines inside one.
        pieces = re.split(r" (?=\\le\b|\\preceq\b)", latex) if len(latex) > 40 else [latex]
        markup = " ".join(convert(_upright(piece)) for piece in pieces)
        return re.sub(r"<mo(?=[^>]*>&#x000(2F|7C);)", '<mo lspace="0" rspace="0"', markup)

    return _convert(text, html.escape, mathml, lambda code: f"<code>{html.escape(code)}</code>")


def escaped_for_latex(prose: str) -> str:
    return "".join(_LATEX_ESCAPES.get(character, character) for character in prose)


def as_latex(text: str) -> str:
    return _convert(
        text,
        escaped_for_latex,
        lambda latex: f"${_upright(latex)}$",
        lambda code: rf"\texttt{{{escaped_for_latex(code)}}}",
    )


def figures(number: float | str | None, digits: int = 3) -> str:
    """A few significant figures, with an exponent only for the very large and very small."""
    if number is None:
        return "n/a"
    rounded = float(f"{float(Fraction(number)):.{digits}g}")
    if rounded == 0 or 1e-4 <= abs(rounded) < 1e6:
        return f"{rounded:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded) or 1)))}f}"
    mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def percent(share: float | None) -> str:
    return "n/a" if share is None else f"{figures(100 * share, 2)}%"


def rounded_up(number: float, digits: int = 3) -> str:
    """For an upper bound, which rounding must not lower."""
    return figures(float(Context(digits, ROUND_CEILING).create_decimal(number)), digits)


def measured(number: float, margin: float, places: int | None = None) -> str:
    """A measurement and its 95% margin, with only the digits that the margin supports.

    It has at most three figures, or at most `places` decimals. The margin is left out where it is
    below the last digit, and where it is unknown the number gets two figures.
    """
    if math.isnan(number):
        return "n/a"
    lead = math.floor(math.log10(abs(number) or 1))
    finest = lead - 2 if places is None else -places
    if math.isinf(margin):
        return figures(number, 2) if places is None else _to_place(number, min(finest + 1, 0))
    if margin <= 10.0**finest / 2:
        return _to_place(number, finest)
    # One digit of the margin, or two if the first is 1.
    place = max(finest, math.floor(math.log10(margin / 2)))
    widened = math.ceil(margin / 10.0**place - 1e-9) * 10.0**place
    return f"{_to_place(number, place)} {_PLUS_MINUS} {_to_place(widened, place)}"


def _to_place(number: float, place: int) -> str:
    """Rounded to a multiple of 10^`place`."""
    units = round(number / 10.0**place)
    if units == 0:
        return f"{0:.{max(0, -place)}f}"
    return figures(float(f"{units}e{place}"), len(str(abs(units))))


def span(numbers: Iterable[float], digits: int = 2) -> str:
    ends = sorted(numbers)
    low, high = figures(ends[0], digits), figures(ends[-1], digits)
    return low if low == high else f"{low} to {high}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listing(names: Iterable[str]) -> str:
    *others, last = [*names] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def compact(number: int | str | Fraction) -> str:
    """A horizon or a gamma as one would type it: 1e15, 2^-12, 1/24."""
    exact = Fraction(number)
    size = max(exact.numerator, exact.denominator)
    if size >= 1000 and 1 in (exact.numerator, exact.denominator):
        sign, digits = "-" if exact < 1 else "", str(size).rstrip("0")
        if digits == "1" or (exact > 1 and len(digits) == 1):
            return f"{digits}e{sign}{len(str(size)) - 1}"
        if exact < 1 and size.bit_count() == 1:
            return f"2^-{size.bit_length() - 1}"
    return str(exact) if size < 10**5 else figures(str(exact))


def typeset(number: int | Fraction) -> str:
    """`compact`, with powers raised for a figure's label."""
    powers = re.sub(r"^1e", "10^", compact(number)).replace("e", r"\times10^")
    return re.sub(r"(.*)\^(.*)", r"$\1^{\2}$", powers)
