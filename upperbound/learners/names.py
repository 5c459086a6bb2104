"""The learners, by name. To add one, write a class with `run(desk)` and list it here."""

from collections.abc import Callable, Collection, Sequence
from itertools import chain, count

from auction.errors import InputError, check_name
from auction.reading.parameters import MAX_HORIZON, Number, check_horizon, exact_whole
from upperbound.desk import BlockLearner
from upperbound.learners.banded.learner import Banded
from upperbound.learners.banded.plan import MODES
from upperbound.learners.baselines import Fixed, Thompson, Trusting, Ucb
from upperbound.learners.laddered.learner import Laddered
from upperbound.learners.own.learner import Own, OwnLearner, names_a_file
from upperbound.learners.paper.elimination import Elimination
from upperbound.learners.paper.rules import DEFAULT_GROWTH, REPAIRS, Rules
from upperbound.learners.tuned.learner import Tuned

MAX_ARMS = 1024

_PAPER_RULES = {
    "printed": Rules(),
    "repaired": Rules(tuple(REPAIRS)),
    "robust": Rules(tuple(REPAIRS), optimistic=False),
}
_PLAIN: dict[str, Callable[[], BlockLearner]] = {
    "fixed": Fixed,
    "banded": Banded,
    "laddered": Laddered,
    "tuned": Tuned,
}
ON_A_GRID: dict[str, Callable[[int], BlockLearner]] = {
    "ucb": Ucb,
    "thompson": Thompson,
    "trusting": Trusting,
}
LEARNERS = (*_PAPER_RULES, *_PLAIN, *ON_A_GRID)


def make_learner(
    name: str,
    horizon: Number,
    *,
    without: Collection[str] = (),
    every_round: bool = False,
    arms: Number | None = None,
    mode: str | None = None,
) -> BlockLearner:
    """One of our learners with other settings than its own, for `simulate`.

    Args:
        name: Such as "repaired" or "ucb". FILE.py:NAME runs that file, and takes a learner from it.
        horizon: The number of rounds that it will play.
        without: The repairs to switch off, for the paper's learners.
        every_round: Whether those test their stopping rule in every round, as printed.
        arms: A bandit's number of bids. By default, the cube root of the horizon.
        mode: "lit" makes `banded` use the reports, and "blind" makes it ignore them.

    Example:
        >>> market = read_market("uniform(0, 1)", "point(0)", values="point(1/2)")
        >>> unpadded = make_learner("repaired", 16e6, without=["pad-hull"])
        >>> simulate(market, unpadded, 16e6).regret.mean
        1000000.0
    """
    horizon, without = check_horizon(horizon), [without] if isinstance(without, str) else without
    if not names_a_file(name):
        check_name(name, LEARNERS, "learner", f"Choose from: {', '.join(LEARNERS)}, FILE.py:NAME.")
    if (without or every_round) and name not in _PAPER_RULES:
        raise InputError(f"repairs and checkpoints apply to {', '.join(_PAPER_RULES)}, not {name}")
    if arms is not None and name not in ON_A_GRID:
        raise InputError(f"a number of arms applies to {', '.join(ON_A_GRID)}, not {name}")
    if mode is not None:
        if name != "banded":
            raise InputError(f"a mode applies to banded, not {name}")
        check_name(mode, MODES, "mode")
        return Banded(str(mode))
    if names_a_file(name):
        return Own.of(name)
    if name in ON_A_GRID:
        usual = min(MAX_ARMS, max(2, round(horizon ** (1 / 3))))
        return ON_A_GRID[name](exact_whole(usual if arms is None else arms, "arms", 2, MAX_ARMS))
    if name in _PLAIN:
        return _PLAIN[name]()
    return _paper_learner(name, horizon, without, every_round)


def _paper_learner(
    name: str, horizon: int, without: Collection[str], every_round: bool
) -> Elimination:
    for repair in without:
        check_name(repair, REPAIRS, "repair")
    if every_round:
        exact_whole(horizon, "with a test in every round, the horizon", 1, 10**6)
    rules = _PAPER_RULES[name]
    growth = 1 if every_round else DEFAULT_GROWTH
    repairs = tuple(repair for repair in rules.repairs if repair not in without)
    return Elimination(Rules(repairs, rules.optimistic, growth))


def as_learner(learner: str | BlockLearner | OwnLearner, horizon: int) -> BlockLearner:
    if isinstance(learner, str):
        return make_learner(learner, horizon)
    return learner if hasattr(learner, "run") else Own.of(learner)


def labelled(learners: Sequence[str | OwnLearner | Own]) -> dict[str, Own | None]:
    """Each learner once, under a label that no other has. Ours need no more than their name."""
    given = [learners] if isinstance(learners, str) or callable(learners) else learners
    found: dict[str, Own | None] = {}
    for learner in {one if isinstance(one, str) else id(one): one for one in given}.values():
        if isinstance(learner, str) and learner in LEARNERS:
            found[learner] = None
        elif isinstance(own := as_learner(learner, MAX_HORIZON), Own):
            labels = chain([own.label], (f"{own.label} ({number})" for number in count(2)))
            found[next(one for one in labels if one not in (*LEARNERS, *found))] = own
        else:
            raise InputError(
                "give a built-in learner by its name here, as it is made anew for each horizon"
            )
    return found
