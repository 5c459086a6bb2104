"""Runs short enough to follow round by round. With a small L their bands still narrow."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from auction import read_market
from tests.upperbound.recording import one_by_one, record_bids
from upperbound.engines.rounds import RoundsEngine
from upperbound.learners.laddered.learner import play_blocks
from upperbound.learners.laddered.plan import Plan

CASES = [
    ("beta(3, 2)", "0.1*point(0) + 0.3*point(0.41) + 0.3*point(0.625) + 0.3*point(1)", 7, 5),
    ("beta(2, 9)", "point(0.93)", 6, 1),
    ("0.4*point(0.07) + 0.6*beta(9, 2)", "(point(0.58) + point(0.97))/2", 7, 2),
]


@dataclass
class ShortRun:
    buyer: str
    values: str
    depth: int
    centres: int
    horizon: int = 3000

    def __post_init__(self):
        self.market = read_market(self.buyer, "uniform(0, 1)", self.values)
        self.plan = Plan(self.horizon, self.depth, self.centres, 1.5)
        self.engine = RoundsEngine(self.market, self.horizon, 7, np.random.default_rng(3))

    def rounds(self):
        """The value, the buyer's bid, the shill's bid and the learner's coin of each round."""
        stream = one_by_one(self.market, self.engine.values, np.random.default_rng(3))
        return islice(stream, self.horizon)

    def play(self, monkeypatch):
        """The product's bids, and its bands as they were in the last block."""
        bids = record_bids(monkeypatch, self.engine)
        for block in play_blocks(self.engine, self.plan):
            bands = np.column_stack([block.bands.lo, block.bands.hi])
        return bids.tolist(), bands
