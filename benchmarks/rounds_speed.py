"""Rounds a second of `repaired` with uniform values, as a ratio to SMPyBandits' UCB on 64 arms.

The peer is no dependency of shillproof. See docs/benchmarks.md for how to install it.
"""

import contextlib
import io
import resource
import statistics
import time

import numpy as np
import scipy.special

from auction import read_market
from upperbound import simulate

MARKET = read_market("uniform(0, 1)", "0.25*point(0) + 0.75*point(1)", "uniform(0, 1)")
ARMS, PEER_ROUNDS, OUR_ROUNDS, REPEATS = 64, 50_000, 10**7, 5


def our_seconds(horizon):
    start = time.perf_counter()
    simulate(MARKET, "repaired", horizon)
    return time.perf_counter() - start


def load_peer():
    scipy.special.btdtri = scipy.special.betaincinv  # the name that the peer imports is gone
    with contextlib.redirect_stdout(io.StringIO()):
        from SMPyBandits.Policies import UCB
    return UCB


def peer_seconds(ucb):
    """The peer's draws are made beforehand, and it keeps no regret. Ours are timed with both."""
    policy, bids = ucb(ARMS), (np.arange(ARMS) / ARMS).tolist()
    buyers = np.random.default_rng(0).random(PEER_ROUNDS).tolist()
    policy.startGame()
    start = time.perf_counter()
    for buyer in buyers:
        arm = policy.choice()
        policy.getReward(arm, (1 - bids[arm]) * (bids[arm] >= buyer))
    return time.perf_counter() - start


def main():
    our_seconds(10**6)  # compile, or load from the cache
    short = statistics.mean(our_seconds(10**7) for _ in range(REPEATS))
    long = our_seconds(10**8)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"T = 1e8 takes {long / short:.1f} times as long as T = 1e7, in {peak:.0f} MB")

    ucb = load_peer()
    # The two alternate, so that a machine whose speed drifts treats them alike.
    pairs = [
        (OUR_ROUNDS / our_seconds(OUR_ROUNDS), PEER_ROUNDS / peer_seconds(ucb))
        for _ in range(REPEATS)
    ]
    ours, peer = (statistics.median(side) for side in zip(*pairs, strict=True))
    ratio = statistics.median(one / other for one, other in pairs)
    print(f"repaired {ours:,.0f} rounds/s, SMPyBandits UCB {peer:,.0f} rounds/s: {ratio:.0f} times")


if __name__ == "__main__":
    main()
