"""Exact binomial and multinomial draws for compiled loops.

Most of a long run's time goes on these. numpy's sampler is several times slower when each draw has
its own parameters, and it forms 1 - chance, which loses a chance below 1e-16. A `Stream` is the
state of numpy's SFC64 generator, stepped here so that a draw needs no call out of compiled code.
"""

import math
from typing import Any

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.compiled import compiled, inlined

Stream = np.void  # a record, which compiled code passes on without counting references

_WORDS = "a", "b", "c", "counter"
_STATE = np.dtype([(word, np.uint64) for word in _WORDS])
_LANES = 256
_LEAST_MEAN_FOR_REJECTION = 10
_LEAST_DEVIATION_FOR_NORMAL = 64
_HALF_LOG_TAU = math.log(math.tau) / 2
_LAYERS, _BASE, _LAYER_AREA = 256, 3.6541528853610088, 0.004928673233974655


def _ziggurat() -> Floats:
    """The widths of Marsaglia and Tsang's layers of equal area under exp(-x^2/2), widest first."""
    widths = [_LAYER_AREA / math.exp(-(_BASE**2) / 2), _BASE]
    while len(widths) < _LAYERS:
        top = math.exp(-(widths[-1] ** 2) / 2) + _LAYER_AREA / widths[-1]
        widths.append(math.sqrt(-2 * math.log(top)))
    return np.array([*widths, 0.0])


_WIDTHS = _ziggurat()
_HEIGHTS = np.exp(-(_WIDTHS**2) / 2)


def stream_from(rng: np.random.Generator) -> Stream:
    state = np.random.SFC64(rng.integers(2**63, size=4)).state["state"]["state"]
    stream: Stream = np.array(state).view(_STATE)[0]
    return stream


class QuickGenerator(np.random.Generator):
    """A generator for laws to sample from, whose uniform arrays come from many streams in turn."""

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__(rng.bit_generator)
        self._states = rng.integers(2**64, size=(len(_WORDS), _LANES), dtype=np.uint64)

    def random(self, size: Any = None, *others: Any, **options: Any) -> Any:
        if type(size) is int and not (others or options):
            return _uniforms(-(-size // _LANES), *self._states).reshape(-1)[:size]
        return super().random(size, *others, **options)


@inlined
def _step(a: Any, b: Any, c: Any, counter: Any) -> tuple[Any, Any, Any, Any, int]:
    drawn = a + b + counter
    turned = (c << np.uint64(24)) | (c >> np.uint64(40))
    a, b = b ^ (b >> np.uint64(11)), c + (c << np.uint64(3))
    return a, b, turned + drawn, counter + np.uint64(1), drawn


@inlined
def _bits(stream: Stream) -> Any:
    a, b, c, counter, drawn = _step(stream["a"], stream["b"], stream["c"], stream["counter"])
    stream["a"], stream["b"], stream["c"], stream["counter"] = a, b, c, counter
    return drawn


@inlined
def _fraction(bits: Any) -> float:
    return float(np.int64(bits >> np.uint64(11)) * 2.0**-53)


@inlined
def uniform(stream: Stream) -> float:
    return _fraction(_bits(stream))


@compiled
def _uniforms(steps: int, a: Any, b: Any, c: Any, counter: Any) -> Floats:
    """A column for each stream. Separate streams step together, in vector instructions."""
    draws = np.empty((steps, a.size))
    for row in draws:
        for at in range(a.size):
            a[at], b[at], c[at], counter[at], drawn = _step(a[at], b[at], c[at], counter[at])
            row[at] = _fraction(drawn)
    return draws


@inlined
def normal(stream: Stream) -> float:
    while True:
        bits = np.int64(_bits(stream))
        layer = np.uint8(bits)
        drawn: float = (bits >> 11) * 2.0**-52 * _WIDTHS[layer]
        if abs(drawn) < _WIDTHS[layer + np.uint64(1)]:
            return drawn
        if layer == 0:
            return math.copysign(_normal_tail(stream), drawn)
        low, high = _HEIGHTS[layer], _HEIGHTS[layer + np.uint64(1)]
        if low + uniform(stream) * (high - low) < math.exp(-drawn * drawn / 2):
            return drawn


@compiled
def _normal_tail(stream: Stream) -> float:
    while True:
        beyond = -math.log(1 - uniform(stream)) / _BASE
        if -2 * math.log(1 - uniform(stream)) > beyond * beyond:
            return _BASE + beyond


@inlined
def thin(count: int, part: float, whole: float, stream: Stream) -> int:
    """A binomial draw, with the chance part/whole taken to lie in [0, 1]."""
    if count == 0 or part <= 0:
        return 0
    if part >= whole:
        return count
    rare = min(part, whole - part) / whole
    if count * (rare * (1 - rare)) >= _LEAST_DEVIATION_FOR_NORMAL**2:
        drawn = _from_normal(count, rare, stream)
    elif count * rare >= _LEAST_MEAN_FOR_REJECTION:
        drawn = _by_rejection(count, rare, stream)
    else:
        drawn = _by_inversion(count, rare, stream)
    return drawn if 2 * part <= whole else count - drawn


@inlined
def _from_normal(count: int, chance: float, stream: Stream) -> int:
    """Rejection from a normal law that is a little wider, so that nearly every draw is kept.

    With s the deviation, the log of the mass at the step round(z (s + 6)) from the mode, over that
    at the mode, is below 1/s - z^2/2, and by at most (2 + 12 z^2)/s. That holds up to |z| = 10,
    and the mass beyond is under 1e-20.
    """
    variance = count * (chance * (1 - chance))
    deviation, mode = math.sqrt(variance), np.floor((count + 1) * chance)
    while True:
        z, coin = normal(stream), uniform(stream)
        drawn = mode + np.rint(z * (deviation + 6))
        if abs(z) > 10:
            continue
        if coin * deviation >= 2 + 12 * z * z:
            return int(drawn)
        height = math.log1p(-coin) + 1 / deviation - z * z / 2
        if _is_under(height, drawn, float(count), chance, variance):
            return int(drawn)


@compiled
def _by_inversion(count: int, chance: float, stream: Stream) -> int:
    while True:
        left = uniform(stream)
        if left < 1 - count * chance:  # at most the mass of 0
            return 0
        mass, odds = math.exp(count * math.log1p(-chance)), chance / (1 - chance)
        for drawn in range(min(count, 100) + 1):
            if left < mass:
                return drawn
            left -= mass
            mass *= odds * (count - drawn) / (drawn + 1)


@compiled
def _by_rejection(count: int, chance: float, stream: Stream) -> int:
    """Hoermann's transformed rejection (BTRS, 1993), with his constants."""
    mean = count * chance
    variance = mean * (1 - chance)
    deviation = math.sqrt(variance)
    b = 1.15 + 2.53 * deviation
    a = -0.0873 + 0.0248 * b + 0.01 * chance
    while True:
        u, v = uniform(stream) - 0.5, uniform(stream)
        edge = 0.5 - abs(u)
        spread = a / edge
        drawn = np.floor((2 * spread + b) * u + (mean + 0.5))
        if edge >= 0.07 and v * b <= 0.92 * b - 4.2:
            return int(drawn)
        if 0 <= drawn <= count:
            height = math.log(v * (2.83 * b + 5.1) * deviation / (b * (spread / edge + b)))
            if _is_under(height, drawn, float(count), chance, variance):
                return int(drawn)


@compiled
def _is_under(height: float, drawn: float, count: float, chance: float, variance: float) -> bool:
    """Whether `height` is at most the log of the mass of `drawn` over that of the mode."""
    mode = np.floor((count + 1) * chance)
    step, far = drawn - mode, abs(drawn - mode)
    if 15 < far < variance / 2 - 1:
        # The normal curve, and Kachitvichyanukul and Schmeiser's bound on its error.
        scaled = far / variance
        error = scaled * (((far / 3 + 0.625) * far + 1 / 6) / variance + 0.5)
        if abs(height + scaled * far / 2) > error:
            return bool(height + scaled * far / 2 < 0)
    # The same mode. Taken from the draw, it keeps the compiler from moving this rare and costly
    # work out of the caller's loop, where every draw would pay for it.
    mode = drawn - step
    # Stirling's formula, in terms no larger than the step, so that nothing cancels at 1e15.
    exact = (
        (count - mode + 0.5) * math.log1p(step / (count - drawn + 1))
        - (mode + 0.5) * math.log1p(step / (mode + 1))
        + step * math.log(chance * (count - drawn + 1) / ((1 - chance) * (drawn + 1)))
    )
    tails = _tail(mode) + _tail(count - mode) - _tail(drawn) - _tail(count - drawn)
    return bool(height <= exact + tails)


@compiled
def _tail(k: float) -> float:
    """What Stirling's formula at k + 1 leaves of log k!."""
    if k < 30:
        return math.lgamma(k + 1) - (k + 0.5) * math.log(k + 1) + k + 1 - _HALF_LOG_TAU
    inverse = 1 / (k + 1)
    return (1 / 12 - (1 / 360 - inverse**2 / 1260) * inverse**2) * inverse


@compiled
def share_out(count: int, weights: Floats, stream: Stream) -> Ints:
    """A multinomial draw. A weight of 0 gets nothing, whatever the rounding."""
    shares, reached = np.zeros(weights.size, dtype=np.int64), np.empty(weights.size)
    total = 0.0
    for j in range(weights.size):
        total += weights[j]
        reached[j] = total
    for j in range(weights.size - 1, -1, -1):
        shares[j] = thin(count, weights[j], reached[j], stream)
        count -= shares[j]
    return shares
