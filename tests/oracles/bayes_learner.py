"""A learner that knows the family and bids greedily on its posterior. It reads only the CDFs."""

import numpy as np


def bayes_regret(markets, weights, gamma, horizon, runs=600):
    """Its mean regret over markets drawn by weight, and the standard error."""
    rng, rows = np.random.default_rng(1), np.arange(runs)
    corners = np.unique(np.concatenate([[0.0], *(market.buyer.breakpoints for market in markets)]))
    bids = np.union1d(corners, (corners[1:] + corners[:-1]) / 2)
    bids = bids[bids < 1]
    cdfs = np.array([market.buyer.cdf(bids) for market in markets])
    # The buyer's bid by cell. The last cell pools with the high shill only if it is the bid 1.
    cells = np.diff(cdfs, prepend=0, append=1).clip(1e-300)
    values = markets[0].values.support_points
    best = np.array([[market.best_utility(value) for value in values] for market in markets])
    truth = rng.choice(len(markets), runs, p=weights)
    logs, regret = np.tile(np.log(np.clip(weights, 1e-300, 1)), (runs, 1)), np.zeros(runs)
    for _ in range(horizon):
        value = np.searchsorted(values, markets[0].values.sample(rng, runs))
        posterior = np.exp(logs - logs.max(axis=1, keepdims=True))
        margins = values[value, None] - bids
        bid = (margins * (posterior @ cdfs)).argmax(axis=1)
        regret += best[truth, value] - margins[rows, bid] * cdfs[truth, bid]
        cell = (rng.random((runs, 1)) > cdfs[truth]).sum(axis=1)
        shown = (rng.random(runs) < gamma) & (cell < bids.size)
        masked = gamma * cells[:, -1:] + (1 - gamma) * (1 - cdfs[:, bid])
        logs += np.log(
            np.where(cell <= bid, cdfs[:, bid], np.where(shown, cells[:, cell], masked))
        ).T
    return regret.mean(), regret.std() / runs**0.5
