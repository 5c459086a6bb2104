"""The search for the parameters that make a bound largest. Nothing here is rigorous."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from numbers import Integral, Real

import numpy as np

from auction.arrays import Floats
from auction.errors import InputError
from auction.reading.parameters import exact_number

Point = Mapping[str, float]
_NEAR = 4  # the factor that a scan steps by, and that a later search may move by
_FIRST_POINTS = 64


def best_count(
    bound: Callable[[int], float], low: int, high: int, points: int = 5, closeness: float = 1
) -> int:
    """Scan on a shrinking geometric grid, until its ends are within a factor of `closeness`."""
    known = cache(bound)
    while True:
        counts = sorted({round(float(count)) for count in np.geomspace(low, high, points)})
        at = counts.index(max(counts, key=known))
        narrowed = counts[max(at - 1, 0)], counts[min(at + 1, len(counts) - 1)]
        if narrowed == (low, high) or narrowed[1] < closeness * narrowed[0]:
            return counts[at]
        low, high = narrowed


def best_real(bound: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """The place of a single peak, by Brent's method."""
    from scipy.optimize import minimize_scalar

    found = minimize_scalar(
        lambda at: -bound(at), bounds=(low, high), method="bounded", options={"xatol": tolerance}
    )
    return float(found.x)


def best_scale(bound: Callable[[float], float], low: float, high: float) -> float:
    """The same for a positive number that may be of any size, to within 1%."""
    ends = math.log(low), math.log(high)
    return math.exp(best_real(lambda logarithm: bound(math.exp(logarithm)), *ends, 0.01))


@dataclass(frozen=True)
class Between:
    """The range in which a search looks for a parameter, on a logarithmic scale.

    Args:
        low: The least value, which must be positive.
        high: The largest value. If both ends are of type `int`, only whole numbers are tried.
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        for name, end in (("low", self.low), ("high", self.high)):
            if isinstance(end, str | Fraction):
                is_whole = isinstance(end, str) and end.strip().isdecimal()
                read = exact_number(end, name)
                object.__setattr__(self, name, int(read) if is_whole else float(min(read, 10**101)))
        is_real = all(isinstance(end, Real) for end in (self.low, self.high))
        if not (is_real and 1e-100 <= self.low < self.high <= 1e100):
            raise InputError(f"{repr(self)[:80]} must rise, from 1e-100 or more to 1e100 or less")

    @property
    def is_count(self) -> bool:
        return isinstance(self.low, Integral) and isinstance(self.high, Integral)

    def nearest(self, number: float) -> float:
        """The value that is tried for this `number`: within the range, and whole or short."""
        short = round(number) if self.is_count else float(f"{number:.4g}")
        kind: type[float] = int if self.is_count else float
        return kind(min(max(short, self.low), self.high))


def best_point(
    bound: Callable[[Point], float], ranges: Mapping[str, Between], start: Point | None = None
) -> Point:
    """Search each parameter in turn, and then all together, as their best values may be tied.

    `bound` is negative at a point that is not valid. From a `start`, only points near it are tried.
    """
    tried: dict[tuple[float, ...], float] = {}

    def value(numbers: Iterable[float]) -> float:
        key = tuple(one.nearest(x) for one, x in zip(ranges.values(), numbers, strict=True))
        if key not in tried:
            tried[key] = bound(dict(zip(ranges, key, strict=True)))
        return tried[key]

    def best() -> tuple[float, ...]:
        return max(tried, key=tried.__getitem__)

    for first in [start.values()] if start else _spread(ranges):
        if value(first) > 0:
            break
    # Counts come last, as a large count is slow and looks best while the scales are still wrong.
    axes = sorted(enumerate(ranges.values()), key=lambda numbered: numbered[1].is_count)
    for sweep in range(min(len(ranges), 2)):
        for axis, one in axes:
            reach = _NEAR if start or sweep else math.inf
            _search_axis(value, best(), axis, one, reach)
    if len(ranges) > 1 and tried[best()] > 0:
        _search_together(value, best())
    return dict(zip(ranges, best(), strict=True))


def _spread(ranges: Mapping[str, Between]) -> Floats:
    """The middle of the ranges, and then points all over them, in case that one is not valid."""
    shares = np.random.default_rng(0).random((_FIRST_POINTS if ranges else 1, len(ranges)))
    shares[0] = 0.5
    low, high = np.log([[float(r.low), float(r.high)] for r in ranges.values()]).reshape(-1, 2).T
    return np.asarray(np.exp(low + shares * (high - low)))


def _search_axis(
    value: Callable[[Iterable[float]], float],
    point: tuple[float, ...],
    axis: int,
    between: Between,
    reach: float,
) -> None:
    def along(number: float) -> float:
        return value((*point[:axis], number, *point[axis + 1 :]))

    low = float(max(between.low, point[axis] / reach))
    high = float(min(between.high, point[axis] * reach))
    if between.is_count:
        best_count(along, math.ceil(low), math.floor(high), closeness=1.05)
        return
    scan = np.geomspace(low, high, 3 + round(math.log(high / low, _NEAR))).tolist()
    at = scan.index(max(scan, key=along))
    best_scale(along, scan[max(at - 1, 0)], scan[min(at + 1, len(scan) - 1)])


def _search_together(value: Callable[[Iterable[float]], float], point: tuple[float, ...]) -> None:
    from scipy.optimize import minimize

    logs, unit = np.log(np.array(point, float)), value(point)
    simplex = np.vstack([logs, logs - 0.3 * np.eye(len(point))])
    limits = {"maxfev": 40 * len(point), "xatol": 0.02, "fatol": 1e-3, "initial_simplex": simplex}
    minimize(lambda at: -value(np.exp(at)) / unit, logs, method="Nelder-Mead", options=limits)
