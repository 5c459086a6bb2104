"""The table of a first-price auction, from its buyers, its shills and its rule for the report."""

import math
from collections.abc import Callable, Hashable, Mapping
from itertools import product
from typing import Any

import numpy as np

from auction.arrays import Floats
from auction.errors import InputError
from auction.reading.parameters import Number
from lowerbound.finite.arrays import TableError, check_size, read_array
from lowerbound.finite.problem import Problem, check_probabilities

MAX_BIDS = 128
Rule = Callable[[float, float, float], Hashable | Mapping[Hashable, float]]


def _highest_rival(bid: float, buyer: float, shill: float) -> float | None:
    return None if buyer <= bid else max(buyer, shill)


def auction_problem(
    bids: Any,
    buyers: Any,
    shills: Any,
    report: Rule = _highest_rival,
    *,
    value: Number = 1,
    weights: Any = None,
) -> Problem:
    """The learner wins, and pays its bid, if that is at least the buyer's. The shill never wins.

    The table is computed in floating point, and a certificate is for the table so rounded.

    Args:
        bids: Up to 128 rising numbers. The learner, the buyer and the shill all bid on them.
        buyers: `buyers[member][bid]`, the probability that the buyer makes each bid.
        shills: `shills[member][bid]` likewise, or `shills[bid]` for a shill that is known.
        report: A function of the learner's, the buyer's and the shill's bid. It returns all that
            the learner sees: any hashable value, or a dict of such values and their probabilities.
            By default a winner sees only that it won, and a loser the higher of the other bids.
        value: What the good is worth to the learner.
        weights: The members' prior probabilities. If they are left out, a bound searches for them.

    Example:
        >>> buyers = [[0.5, 0.1, 0.4], [0.3, 0.5, 0.2]]
        >>> problem = auction_problem([0, 0.25, 1], buyers, shills=[0.1, 0, 0.9])
        >>> problem.members, problem.actions
        (2, 3)
    """
    grid = read_array(bids, "bids", ("bid",)).floats
    if grid.size > MAX_BIDS or (np.diff(grid) <= 0).any():
        raise TableError(f"`bids` must be up to {MAX_BIDS} numbers that rise")
    buyer = _laws(buyers, "buyers", grid.size, ("member", "bid"))
    shill = _laws(shills, "shills", grid.size, ("bid",), ("member", "bid"))
    if shill.ndim == 2 and len(shill) != len(buyer):
        raise TableError(f"there are {len(buyer)} buyers and {len(shill)} shills")
    shill = np.broadcast_to(shill, buyer.shape)
    pairs = np.array([*product(np.flatnonzero(buyer.any(0)), np.flatnonzero(shill.any(0)))])
    columns = []
    for bid in grid.tolist():
        pair, outcome, chance = _outcomes(report, bid, grid[pairs].tolist())
        check_size(len(buyer) * grid.size * (int(outcome.max()) + 1))
        rivals, fakes = pairs[pair].T
        masses = (b[rivals] * s[fakes] * chance for b, s in zip(buyer, shill, strict=True))
        columns.append(np.array([np.bincount(outcome, mass) for mass in masses]))
    width = max(column.shape[1] for column in columns)
    chances = np.stack([np.pad(c, ((0, 0), (0, width - c.shape[1]))) for c in columns], axis=1)
    utility = (read_array(value, "value", ()).floats - grid) * buyer.cumsum(axis=1)
    return Problem(-utility, chances, weights=weights, actions=[f"bid {bid:.6g}" for bid in grid])


def _laws(given: object, name: str, bids: int, *forms: tuple[str, ...]) -> Floats:
    laws = read_array(given, name, *forms)
    if laws.floats.shape[-1] != bids:
        raise TableError(f"`{name}` has {laws.floats.shape[-1]} probabilities for {bids} bids")
    check_probabilities(laws)
    return laws.floats


def _outcomes(report: Rule, bid: float, pairs: list[list[float]]) -> tuple[Any, Any, Any]:
    """Three columns: a pair of the others' bids, an outcome that it may give, and its chance."""
    numbers: dict[Hashable, int] = {}
    rows = []
    for pair, (buyer, shill) in enumerate(pairs):
        seen = report(bid, buyer, shill)
        try:
            if isinstance(seen, dict):
                if min(seen.values(), default=0) < 0 or abs(sum(seen.values()) - 1) > 1e-9:
                    raise TableError(
                        f"report({bid:g}, {buyer:g}, {shill:g}) gives probabilities that are "
                        "negative or do not sum to 1"
                    )
                rows += [(pair, numbers.setdefault(o, len(numbers)), p) for o, p in seen.items()]
            else:
                rows.append((pair, numbers.setdefault(seen, len(numbers)), 1))
        except TypeError:
            raise InputError(
                f"report({bid:g}, {buyer:g}, {shill:g}) returned {repr(seen)[:60]}. It must be a "
                "number, a string, a tuple or None, or a dict of these and their probabilities"
            ) from None
    if any(map(_has_nan, numbers)):
        raise TableError(f"the report returned nan at the bid {bid:g}. Return None in its place")
    table = np.array(rows, float)
    return table[:, 0].astype(int), table[:, 1].astype(int), table[:, 2]


def _has_nan(outcome: Hashable) -> bool:
    """A NaN differs from itself, so each one would count as an outcome of its own."""
    if isinstance(outcome, tuple):
        return any(map(_has_nan, outcome))
    return isinstance(outcome, float | np.floating) and math.isnan(outcome)
