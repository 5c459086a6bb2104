"""A family from the keys of a TOML file, or the same keys from Python or a certificate."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from auction.errors import InputError, check_name
from auction.numbers import whole_number
from auction.reading.files import read_toml
from auction.reading.parameters import Number, exact_number
from lowerbound.families.bumps import Knot, Polygon
from lowerbound.families.cells import MAX_CELLS, SINE, TRIANGLE, Cells
from lowerbound.families.family import Family
from lowerbound.families.listed import Listed
from lowerbound.families.plateau import Plateau
from lowerbound.families.sliding import MAX_REACH, MAX_STEPS, Sliding

MAX_BYTES, MAX_BUMPS, MAX_KNOTS = 500_000, 100, 2_500
_MAX_DENOMINATOR = 10**40
_KINDS = {"bump": "[[bump]]", "shape": "`shape`", "sliding": "[sliding]"}
_SHAPES = {"triangle": TRIANGLE, SINE: None}
_EXAMPLE = 'Write lines such as level = "1/2" and interval = [0, "1/3"]'


def read_family(source: str | PathLike[str] | Mapping[str, Any]) -> Family:
    """Read a family of hard markets, each with one bump of utility. An invalid one is refused.

    Args:
        source: The path of a TOML file, or a mapping with the keys of one.

    Example:
        >>> keys = {"level": "1/2", "interval": [0, "2/5"], "shape": "triangle", "cells": 28}
        >>> family = read_family(keys)
        >>> family.members, family.max_height
        (28, '1/276')
    """
    if isinstance(source, Mapping):
        return _family(source)
    keys = read_toml(Path(source), MAX_BYTES, _EXAMPLE)
    try:
        return _family(keys)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _family(keys: Mapping[str, Any]) -> Family:
    _check_keys(keys, "the family", ("level", "interval"), ("height", "cells", *_KINDS))
    ends = _items(keys["interval"], "the interval", 'two numbers, such as [0, "1/3"]', 2, 2)
    start, end = (_number(one, "an end of the interval") for one in ends)
    plateau = Plateau(_number(keys["level"], "the level"), start, end)
    height = _number(keys["height"], "the height") if "height" in keys else None
    if len(_KINDS.keys() & keys.keys()) != 1 or ("cells" in keys and "shape" not in keys):
        raise InputError(
            'give either each [[bump]], or a `shape` such as "triangle" with or without `cells`'
        )
    if "bump" in keys:
        return _listed(plateau, height, keys["bump"])
    if "sliding" in keys:
        return _sliding(plateau, height, keys["sliding"])
    count = _whole(keys["cells"], "cells", MAX_CELLS) if "cells" in keys else None
    if isinstance(shape := keys["shape"], str):
        check_name(shape, _SHAPES, "shape", "Choose triangle, sin2, or a list of knots on [0, 1].")
        return Cells(plateau, height, _SHAPES[shape], count)
    return Cells(plateau, height, _knots(shape, "the shape"), count)


def _listed(plateau: Plateau, height: Fraction | None, listed: object) -> Listed:
    tables = _items(listed, "bump", f"1 to {MAX_BUMPS} tables, each under [[bump]]", 1, MAX_BUMPS)
    bumps, weights, knots = [], [], 0
    for member, keys in enumerate(tables, 1):
        name = f"bump {member}"
        _check_keys(keys, name, ("knots",), ("weight",))
        bumps.append(Polygon.on(plateau, _knots(keys["knots"], name), name))
        if (knots := knots + len(bumps[-1].given)) > MAX_KNOTS:
            raise InputError(f"the bumps have over {MAX_KNOTS:,} knots in all")
        if ("weight" in keys) != ("weight" in tables[0]):
            raise InputError(f"give every bump a weight or none, but bump 1 and {name} differ")
        weights.append(_number(keys.get("weight", Fraction(1, len(tables))), f"{name}'s weight"))
    return Listed(plateau, height, tuple(bumps), tuple(weights))


def _sliding(plateau: Plateau, height: Fraction | None, keys: Any) -> Sliding:
    sizes = "warp", "tau", "sigma", "ends"
    _check_keys(keys, "[sliding]", ("steps", "before", "after", *sizes), ())
    warp, tau, sigma, ends = (_number(keys[name], name) for name in sizes)
    wanted = f"up to {MAX_REACH} numbers"
    before, after = (
        tuple(_number(value, side) for value in _items(keys[side], side, wanted, 0, MAX_REACH))
        for side in ("before", "after")
    )
    steps = _whole(keys["steps"], "steps", MAX_STEPS)
    return Sliding(plateau, height, steps, warp, before, after, tau, sigma, ends)


def _check_keys(keys: object, name: str, needed: Collection[str], others: Collection[str]) -> None:
    if not isinstance(keys, Mapping):
        raise InputError(f"{name} must be a table with {', '.join(needed)}")
    for key in keys:
        # TOML puts a line under the last header above it, which is easy to overlook.
        if name != "the family" and key in ("level", "interval", "height"):
            raise InputError(f"`{key}` is inside {name}. It is for the whole family, so move it up")
        check_name(str(key), (*needed, *others), f"key of {name}")
    if missing := [key for key in needed if key not in keys]:
        raise InputError(f"{name} has no `{missing[0]}`")


def _items(listed: object, name: str, wanted: str, least: int, most: int) -> Sequence[Any]:
    if not (isinstance(listed, list | tuple) and least <= len(listed) <= most):
        raise InputError(f"{name} must be a list of {wanted}")
    return listed


def _knots(listed: object, name: str) -> tuple[Knot, ...]:
    wanted = f'1 to {MAX_KNOTS:,} pairs of a place and a value, such as [["1/8", 1], ["1/4", 0]]'
    knots = _items(listed, f"the knots of {name}", wanted, 1, MAX_KNOTS)
    pairs = (_items(knot, f"a knot of {name}", "a place and a value", 2, 2) for knot in knots)
    return tuple(
        (_number(x, f"a knot of {name}"), _number(y, f"a knot of {name}")) for x, y in pairs
    )


def _number(written: object, name: str) -> Fraction:
    if isinstance(written, bool) or not isinstance(written, Number):
        raise InputError(f'{name} must be a number, such as 0.25 or "1/3"')
    number = exact_number(written, name)
    if max(number.denominator, abs(number.numerator)) > _MAX_DENOMINATOR:
        raise InputError(f"{name} is too fine or too large: as a fraction it has over 40 digits")
    return number


def _whole(written: object, name: str, most: int) -> int:
    return whole_number(_number(written, name), name, 1, most)
