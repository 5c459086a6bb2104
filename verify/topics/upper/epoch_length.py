"""How long an epoch lasts: Lemma 9."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from random import Random

from auction import Market, read_market
from auction.laws.named import Point
from lowerbound.planted.instance import Baseline
from lowerbound.shill import two_point_shill
from upperbound.learners.paper.elimination import Elimination, EpochState
from upperbound.learners.paper.rules import Rules
from verify.causes import UNCAPPED_RADII, UNIFORM_PLAY
from verify.claim import Claim, Fault, Role, Search, Steps, Trials, Verdict
from verify.methods import cases, counterexample, slip
from verify.methods.cases import Case
from verify.topics.upper._draws import (
    any_active_sets,
    any_horizon,
    any_value,
    one_peak_buyer,
    regular_shill,
)
from verify.topics.upper._runs import (
    ALL_REPAIRS,
    NEARLY_HONEST,
    REGULAR_SHILL,
    engine_for,
    epochs_of,
    stalled_epoch,
)
from verify.topics.upper.optimistic_stopping import check_optimistic_length_as_printed

_OPTIMISTIC_FACTOR = 640


def check_epoch_length_as_printed() -> Steps:
    state, witness = stalled_epoch()
    yield slip(
        counterexample(
            "With uncapped radii, a rare value cannot stall an epoch",
            "product's learner",
            [state.winner is None],
            {**witness, "length": "all T rounds"},
        )
    )
    # That witness starts from a given active set. No run is long enough to show it in an epoch.
    yield from (replace(step, refutes=False) for step in check_optimistic_length_as_printed())


def _longest(state: EpochState, gamma: Fraction, factor: float) -> float:
    rules, horizon, m = state.race.rules, state.race.horizon, state.race.active.epoch
    robust = 64 * 2**m * rules.robust_log(horizon)
    optimistic = factor * rules.optimistic_log(horizon, 1, m) / float(gamma) ** 0.5
    return float(4**m * min(robust, optimistic))


def check_epoch_length(factor: float = _OPTIMISTIC_FACTOR) -> Steps:
    markets = {Fraction(99, 100): (read_market("uniform(0, 1)", NEARLY_HONEST), 10**12)}
    for gamma in (Fraction(1), Fraction(1, 65), Fraction(1, 2**14), Fraction(1, 2**40)):
        markets[gamma] = Market(Baseline(), two_point_shill(gamma)), 10**15

    def runs() -> Iterator[Case]:
        for gamma, (market, horizon) in markets.items():
            for state in epochs_of(market, Rules(ALL_REPAIRS), horizon):
                bound = _longest(state, gamma, factor)
                where = {"gamma": gamma, "m": state.race.active.epoch, "length": state.rounds}
                yield state.rounds <= bound, {**where, "bound": bound}

    yield cases("Every epoch of five whole runs", "simulation", runs(), Role.EVIDENCE)


def epoch_length(rng: Random, factor: float = _OPTIMISTIC_FACTOR) -> Trials:
    horizon = any_horizon(rng, 1e3, 1e15)
    shill, gamma = regular_shill(rng, 1 / horizon)
    market = Market(one_peak_buyer(rng)[0], shill, Point(any_value(rng)))
    engine = engine_for(market, horizon, rng)
    last = min(13, max(0, (horizon.bit_length() - 12) // 2))
    active = any_active_sets(rng, engine.values, rng.randint(0, last))
    state = Elimination(Rules(ALL_REPAIRS)).run_epoch(engine, active)
    where = {"shill": shill, "T": horizon, "active": active}
    yield state.rounds, _longest(state, gamma, factor), where


CLAIMS = (
    Claim(
        id="lemma-9",
        paper="Lemma 9",
        label="lem:bound_n_m",
        title="Epoch length",
        statement=r"Epoch $m$ lasts at most $C \cdot 4^m \min(2^m L, L^2 \sqrt{\rho/\gamma} + L)$ "
        "rounds, where $L$ is the log factor. The first bound needs no regular shill.",
        hypotheses=("radii are capped at 1",),
        depends_on=("lemma-13", "lemma-14"),
        check=check_epoch_length_as_printed,
        on_record=Verdict.UNPROVEN,
        fault=Fault.GAP,
        causes=(UNIFORM_PLAY, UNCAPPED_RADII),
        reading="With radii capped at 1, the first bound is Lemma 13 and holds. The second rests "
        "on Lemma 14, and probably fails with it. The witness is against that step, and not a "
        "whole run.",
        erratum="It follows once Lemma 14 is repaired.",
        repair=Claim(
            id="lemma-9-repaired",
            paper="Lemma 9, repaired",
            title="Epoch length, repaired algorithm",
            statement=r"With probability $1 - \delta$, epoch $m$ lasts at most "
            rf"$4^m L \min(64 \cdot 2^m, {_OPTIMISTIC_FACTOR}/\sqrt{{\gamma}})$ rounds, with each "
            "branch's own log factor $L$.",
            hypotheses=("one value", "the five repairs", *REGULAR_SHILL),
            depends_on=("robust-constant", "lemma-14-repaired"),
            check=check_epoch_length,
            search=Search(
                "One epoch of the learner, from any active set and at any gamma",
                epoch_length,
                draws=150,
                wrong_variants={"128 for 640": {"factor": 128}},
            ),
            on_record=Verdict.SUPPORTED,
            wrong_variants={"128 for 640": {"factor": 128}},
        ),
    ),
)
