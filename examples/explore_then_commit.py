"""Explore, then commit. Run it with `shillproof rates --learner THIS_FILE.py:learner`.

Its regret is of the order of min(T^(2/3) gamma^(-1/3), T^(3/4)). So the study's three slopes
should be 2/3, 3/4 and -1/3, where the paper's rate has 1/2, 2/3 and -1/4.
"""

import math

import numpy as np


def learner(auctions):
    horizon, gamma = auctions.horizon, float(auctions.shill.cdf(0))
    if gamma > horizon ** (-1 / 4):
        # Bid 0 for n rounds. Reports give the whole CDF to 1/sqrt(gamma n).
        rounds = min(horizon, math.ceil(horizon ** (2 / 3) / gamma ** (1 / 3)))
        bids = np.linspace(0, 1, math.ceil(horizon / rounds) + 1)
        seen = auctions.play(0, rounds, report_at=bids)
        cdf = (seen.wins + seen.reports / auctions.shill.cdf(bids)) / rounds
    else:
        # Reports are too rare. Try each of K bids n times, for an error of 1/K + 1/sqrt(n).
        size = round(horizon ** (1 / 4))
        bids = np.arange(size) / size
        seen = auctions.play(bids, math.isqrt(horizon))
        cdf = seen.wins / seen.plays
    if auctions.remaining:
        utilities = (auctions.values[:, None] - bids) * cdf
        auctions.play_by_value(bids[utilities.argmax(axis=1)], auctions.remaining)
