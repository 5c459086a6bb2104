"""Rounds a second of `repaired` with uniform values, as a ratio to drawing its random numbers.

If SMPyBandits is installed, its UCB on 64 arms is timed too. docs/benchmarks.md says how.
"""

import contextlib
import importlib.util
import io
import resource
import statistics
import time

import numpy as np
import scipy.special

from auction import read_market
from upperbound import simulate
from upperbound.sampling import QuickGenerator

MARKET = read_market("uniform(0, 1)", "0.25*point(0) + 0.75*point(1)", "uniform(0, 1)")
ARMS, PEER_ROUNDS, OUR_ROUNDS, REPEATS, CHUNK = 64, 50_000, 10**7, 9, 2**14


def our_seconds(horizon):
    start = time.perf_counter()
    simulate(MARKET, "repaired", horizon)
    return time.perf_counter() - start


def drawing_seconds(rng):
    """A value, a buyer's bid, a shill's bid and a coin for each round, and nothing else."""
    start = time.perf_counter()
    for _ in range(4 * OUR_ROUNDS // CHUNK):
        rng.random(CHUNK)
    return time.perf_counter() - start


def beside(name, rounds, seconds):
    """The two alternate, so that a machine whose speed drifts treats them alike."""
    pairs = [(OUR_ROUNDS / our_seconds(OUR_ROUNDS), rounds / seconds()) for _ in range(REPEATS)]
    ours, theirs = (statistics.median(side) for side in zip(*pairs, strict=True))
    ratio = statistics.median(one / other for one, other in pairs)
    print(f"ratio {ratio:.3g}: repaired {ours:,.0f} rounds/s, {name} {theirs:,.0f}")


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
    rng = np.random.Generator(np.random.SFC64(0))
    beside("numpy's draws alone", OUR_ROUNDS, lambda: drawing_seconds(rng))
    beside("the engine's own draws alone", OUR_ROUNDS, lambda: drawing_seconds(QuickGenerator(rng)))

    short = statistics.mean(our_seconds(10**7) for _ in range(REPEATS))
    long = our_seconds(10**8)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"T = 1e8 takes {long / short:.1f} times as long as T = 1e7, in {peak:.0f} MB")

    if importlib.util.find_spec("SMPyBandits"):
        ucb = load_peer()
        beside("SMPyBandits' UCB", PEER_ROUNDS, lambda: peer_seconds(ucb))


if __name__ == "__main__":
    main()
