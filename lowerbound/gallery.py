"""Well-known hard problems, each a short function of the public API. Copy one to start your own.

Pass one to `problem_bound`, or its name with hyphens to `shillproof bound --problem`. The known
rates are from the literature, whose classes of problems differ in detail from these tables.
"""

from typing import Any

import numpy as np

from auction.arrays import Floats
from auction.reading.parameters import Number, exact_number, exact_whole
from lowerbound import Between, Problem, auction_problem

__all__ = [
    "apple_tasting",
    "bandit",
    "experts",
    "feedback_graph",
    "gaussian_bandit",
    "paid_labels",
    "pricing",
    "shilled",
    "unknown_shill",
]

# A default that is a range leaves its parameter to the search, which passes a number.
_GAP: Any = Between(1e-9, 0.5)
_CELLS: Any = Between(2, 400)
_STEPS: Any = Between(1, 64)


def _real(number: Number, name: str = "gap") -> float:
    return float(exact_number(number, name))


def _coins(heads: Floats) -> Floats:
    return np.stack([heads, 1 - heads], axis=-1)


def _one_each(arms: int, most: int) -> Floats:
    """Member i is the one in which arm i is best."""
    return np.eye(exact_whole(arms, "arms", 2, most))


def bandit(arms: int = 2, gap: float = _GAP) -> Problem:
    """Bernoulli bandit. Of `arms` fair coins, one is better by `gap`. Only the one played is seen.

    Known: order sqrt(arms T). Auer, Cesa-Bianchi, Freund and Schapire (2002, Theorem 5.1) prove
    1/20 of that with such coins.

    Args:
        arms: The number of arms.
        gap: How much better the best action is. By default a bound searches for it.

    Example:
        >>> problem = gallery.bandit(arms=3, gap=0.1)
        >>> problem.members, problem.actions
        (3, 3)
    """
    gap = _real(gap)
    best = _one_each(arms, 900)
    return Problem(gap * (1 - best), _coins(1 / 2 + gap * best))


def gaussian_bandit(arms: int = 2, gap: float = _GAP) -> Problem:
    """Gaussian bandit. Of `arms` arms with deviation 1, one has a mean that is higher by `gap`.

    Known: order sqrt((arms - 1) T). Lattimore and Szepesvari (Bandit Algorithms, 2020, Theorem
    15.2) prove 1/27 of that.

    Args:
        arms: The number of arms.
        gap: How much better the best action is. By default a bound searches for it.

    Example:
        >>> problem = gallery.gaussian_bandit(arms=3, gap=0.1)
        >>> problem.members, problem.actions
        (3, 3)
    """
    gap = _real(gap)
    best = _one_each(arms, 1100)
    return Problem(gap * (1 - best), mean=gap * best, sd=1)


def experts(arms: int = 2, gap: float = _GAP) -> Problem:
    """Full information. As `gaussian_bandit`, but every round shows the rewards of all the arms.

    Known: order sqrt(T ln arms), by Cesa-Bianchi, Freund, Haussler, Helmbold, Schapire and Warmuth
    (1997).

    Args:
        arms: The number of arms.
        gap: How much better the best action is. By default a bound searches for it.

    Example:
        >>> problem = gallery.experts(arms=3, gap=0.1)
        >>> problem.members, problem.actions
        (3, 3)
    """
    gap = _real(gap)
    best = _one_each(arms, 1100)
    return Problem(gap * (1 - best), mean=gap * best[:, None, :], sd=1)


def feedback_graph(arms: int = 12, cliques: int = 3, gap: float = _GAP) -> Problem:
    """As `bandit`, but the arms form `cliques` groups, and an arm shows the coins of its group.

    Known: order sqrt(alpha T) up to logarithms, where the independence number alpha is `cliques`,
    by Mannor and Shamir (2011).

    Args:
        arms: The number of arms.
        cliques: The number of groups of arms.
        gap: How much better the best action is. By default a bound searches for it.

    Example:
        >>> problem = gallery.feedback_graph(arms=6, cliques=2, gap=0.1)
        >>> problem.members, problem.actions
        (6, 6)
    """
    gap = _real(gap)
    best = _one_each(arms, 100)
    group = np.arange(len(best)) % exact_whole(cliques, "cliques", 1, len(best))
    is_seen = group[:, None] == group
    return Problem(gap * (1 - best), _coins(np.where(is_seen, 1 / 2 + gap * best[:, None, :], 0)))


def apple_tasting(gap: float = _GAP) -> Problem:
    """Guess a coin whose chance is 1/2 plus or minus `gap`/2. Only the guess of heads shows it.

    Known: order sqrt(T), by Helmbold, Littlestone and Long (2000).

    Args:
        gap: How much better the best action is. By default a bound searches for it.

    Example:
        >>> problem = gallery.apple_tasting(gap=0.1)
        >>> problem.members, problem.actions
        (2, 2)
    """
    gap = _real(gap)
    heads = np.array([[1 + gap, 0], [1 - gap, 0]]) / 2
    return Problem([[0, gap], [gap, 0]], _coins(heads), actions=["guess heads", "guess tails"])


def paid_labels(gap: float = _GAP) -> Problem:
    """As `apple_tasting`, but neither guess shows the coin. A third action does, at a loss of 1.

    Known: order T^(2/3), by Cesa-Bianchi, Lugosi and Stoltz (2006).

    Args:
        gap: How much better the best action is. By default a bound searches for it.

    Example:
        >>> problem = gallery.paid_labels(gap=0.1)
        >>> problem.members, problem.actions
        (2, 3)
    """
    gap = _real(gap)
    heads = np.array([[0, 0, 1 + gap], [0, 0, 1 - gap]]) / 2
    names = ["guess heads", "guess tails", "pay to look"]
    return Problem([[0, gap, 1], [gap, 0, 1]], _coins(heads), actions=names)


def pricing(cells: int = _CELLS) -> Problem:
    """Dynamic pricing on `cells` + 1 prices from 1/3 to 1, which all earn 1/4 but one.

    Member i sells as often at price i + 1 as at price i, so that price earns more.

    Known: order T^(2/3), by Kleinberg and Leighton (2003).

    Args:
        cells: The number of prices, less one. By default a bound searches for it.

    Example:
        >>> problem = gallery.pricing(cells=4)
        >>> problem.members, problem.actions
        (4, 5)
    """
    cells = exact_whole(cells, "cells", 1, 900)
    prices = 3 ** (np.arange(cells + 1) / cells) / 3
    sales = 1 / (4 * prices[np.arange(cells + 1) - np.eye(cells, cells + 1, 1, int)])
    return Problem(-prices * sales, _coins(sales), actions=[f"price {p:.4g}" for p in prices])


def _bumped_buyers(steps: int, length: float, gap: float) -> tuple[Floats, Floats]:
    """Bids that all earn 1/2, and each member's CDF on them, under which one earns `gap` more."""
    wins = 1 / 2 + length * np.linspace(0, 1, exact_whole(steps, "steps", 1, 126) + 1)
    return np.r_[1 - 1 / (2 * wins), 1], wins * (1 + 2 * gap * np.eye(wins.size))


def _masses(cdfs: Floats) -> Floats:
    """What a CDF leaves over goes to the bid 1."""
    return np.diff(cdfs, prepend=0, append=1)


def shilled(
    gamma: float = 1 / 32, steps: int = _STEPS, length: float = 1 / 4, gap: float = _GAP
) -> Problem:
    """The paper's auction, with a known shill that bids 0 with chance `gamma`, and otherwise 1.

    The chance of winning rises from 1/2 by `length`, in `steps` steps.

    Known: order min(T^(2/3), sqrt(T) gamma^(-1/4)), by Foscari, Tullii and Perchet (Theorem 3,
    without its Assumption 1).

    Args:
        gamma: The chance that the shill bids 0.
        steps: The number of members, less one. By default a bound searches for it.
        length: The rise in the chance of winning over the bids that tie.
        gap: How much better the best action is. By default a bound searches for it.

    Example:
        >>> problem = gallery.shilled(steps=4, gap=0.01)
        >>> problem.members, problem.actions
        (5, 6)
    """
    gamma, length, gap = _real(gamma, "gamma"), _real(length, "length"), _real(gap)
    bids, buyers = _bumped_buyers(steps, length, gap)
    return auction_problem(bids, _masses(buyers), _masses(np.full(len(buyers), gamma)))


def unknown_shill(
    gamma: float = 1 / 32, steps: int = _STEPS, length: float = 1 / 4, gap: float = _GAP
) -> Problem:
    """As `shilled`, but each member has its own shill, which hides its bump from the lowest bid.

    Known: at least the order of `shilled`. Foscari, Tullii and Perchet take the shill's law to be
    known, and we know of no matching upper bound without that.

    Args:
        gamma: The chance that the shill bids 0.
        steps: The number of members, less one. By default a bound searches for it.
        length: The rise in the chance of winning over the bids that tie.
        gap: How much better the best action is. By default a bound searches for it.

    Example:
        >>> problem = gallery.unknown_shill(steps=4, gap=0.01)
        >>> problem.members, problem.actions
        (5, 6)
    """
    gamma, length, gap = _real(gamma, "gamma"), _real(length, "length"), _real(gap)
    bids, buyers = _bumped_buyers(steps, length, gap)
    above_lowest, shills = buyers - buyers[:, :1], np.full(buyers.shape, gamma, float)
    for k in range(1, len(buyers)):
        hiding = (shills[:, k - 1] * above_lowest[:, k]).max() / above_lowest[:, k].clip(1e-30)
        shills[:, k] = np.maximum(hiding, shills[:, k - 1])
    return auction_problem(bids, _masses(buyers), _masses(shills))
