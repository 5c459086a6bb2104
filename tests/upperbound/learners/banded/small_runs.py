"""Runs short enough to follow round by round. With L = 1 they still reach several levels."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from auction import read_market
from tests.upperbound.recording import one_by_one, record_bids
from upperbound.engines.rounds import RoundsEngine
from upperbound.learners.banded.batches import play_in_batches
from upperbound.learners.banded.phases import play_in_phases
from upperbound.learners.banded.plan import Plan

JUMPING = "0.57*point(0) + 0.3*point(0.31) + 0.13*uniform(0, 1)"
TWO_PEAKS = "0.4*point(0.07) + 0.3*point(0.4) + 0.3*beta(2, 3)"
FEW_VALUES = "0.05*point(0.21) + 0.35*point(0.58) + 0.6*point(0.97)"


@dataclass
class SmallRun:
    mode: str
    values: str
    horizon: int
    size: int
    buyer: str = TWO_PEAKS
    seed: int = 3

    def __post_init__(self):
        self.market = read_market(self.buyer, JUMPING, self.values)
        self.plan = Plan(self.horizon, self.mode, self.size, 1, float(self.market.shill.cdf(0)))
        self.engine = RoundsEngine(self.market, self.horizon, 7, np.random.default_rng(self.seed))
        self.varying = self.engine.values.size > 1

    def rounds(self):
        """The draws that the engine makes."""
        stream = one_by_one(self.market, self.engine.values, np.random.default_rng(self.seed))
        return islice(stream, self.horizon)

    def play(self, monkeypatch):
        """The product's bids, and its last bands."""
        bids = record_bids(monkeypatch, self.engine)
        *_, bands = (play_in_batches if self.varying else play_in_phases)(self.engine, self.plan)
        return bids.tolist(), bands
