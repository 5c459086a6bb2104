"""Algorithms 3 to 5 transcribed round by round, with dense matrices and every pair spelled out.

It shares no code with the product. `repairs` holds the names of the repairs that are on.
"""

import math
from itertools import pairwise, product

import numpy as np

C_VAL = 2.0
C_SUF = 4 * (1 + math.sqrt(4 * C_VAL / 27)) ** 2


class LiteralEpoch:
    def __init__(self, m, active, shill_cdf, horizon, delta, repairs=()):
        self.m, self.h, self.repairs = m, 2.0**-m, repairs
        self.grid = [i * self.h for i in range(2**m + 1)]
        self.active = active
        self.bids = {
            v: [i for i, q in enumerate(self.grid) if low <= q <= high]
            for v, (low, high) in active.items()
        }
        self.s = [float(shill_cdf(q)) for q in self.grid]
        self.scales = [2.0**-level for level in range(math.ceil(math.log2(horizon)) + 1)]
        self.log_rob = math.log(2 * horizon / delta)
        self.log_scale = self.log_opt = math.log(2 * horizon * len(self.scales) / delta)
        if "union-bound" in repairs:
            self.log_opt += math.log(len(active) * len(self.grid) ** 2 * (len(self.scales) - 1))
        self.unit = np.eye(len(self.grid))
        self.n, self.f_rob = np.zeros((2, len(self.grid)))
        self.seen = dict.fromkeys(active, 0)
        self.direct, self.suffix = {}, {}  # identical rows are stored once: [count, sum of Y]

    def update_robust(self, i, won):
        self.n[i] += 1
        self.f_rob[i] = ((self.n[i] - 1) * self.f_rob[i] + won) / self.n[i]

    def update_optimistic(self, v, i, won, report):
        self.direct[i] = self.direct.get(i, np.zeros(2)) + np.array([1, won])

        def y(j):
            return won + (not won and report <= self.grid[j]) / self.s[j]

        for j, following in pairwise(self.bids[v]):
            if j >= i and self.s[j] > 0:
                y_suf = (v - self.grid[following]) * y(following) - (v - self.grid[j]) * y(j)
                self.suffix[v, j] = self.suffix.get((v, j), np.zeros(2)) + np.array([1, y_suf])

    def g(self, v, i, j):
        return (v - self.grid[i]) * self.unit[i] - (v - self.grid[j]) * self.unit[j]

    def edge_fits(self, j, scale):
        return self.s[j] >= scale and self.s[j + 1] - self.s[j] <= C_VAL * scale * self.h

    def admissible(self):
        edges = [j for bids in self.bids.values() for j in bids[:-1]]
        if "edge-rows" in self.repairs:
            return [c for c in self.scales if any(self.edge_fits(j, c) for j in edges)]
        lowest = min(self.s[i] for bids in self.bids.values() for i in bids)
        return [c for c in self.scales if lowest >= c and all(self.edge_fits(j, c) for j in edges)]

    def certificate(self, scale):
        """F-hat, and Q and B for each value."""
        omega = scale / (C_SUF * (2.0**-self.m + self.h))
        rows = [(self.unit[i], 1.0, 1.0, *sums) for i, sums in self.direct.items()]
        rows += [
            (self.g(v, j + 1, j), omega, 4 / scale, *sums)
            for (v, j), sums in self.suffix.items()
            if self.edge_fits(j, scale)
        ]
        gram = sum(alpha * count * np.outer(phi, phi) for phi, alpha, _, count, _ in rows)
        z = sum(alpha * total * phi for phi, alpha, _, _, total in rows)
        inverse = np.linalg.pinv(gram, rcond=1e-14, hermitian=True)
        scaled_rows = np.array([alpha * reach * phi for phi, alpha, reach, _, _ in rows])
        q, b = {}, {}
        for v, bids in self.bids.items():
            gs = np.array([self.g(v, i, j) for i, j in product(bids, bids)])
            if np.abs(gs @ inverse @ gram - gs).max() > 1e-7:
                q[v] = b[v] = math.inf
            else:
                q[v] = ((gs @ inverse) * gs).sum(axis=1).max()
                b[v] = np.abs(gs @ inverse @ scaled_rows.T).max()
        return inverse @ z, q, b

    def reached(self, radii, log_term):
        cap = 1.0 if "own-radius" in self.repairs else math.inf
        tau = sum(self.seen.values())
        average = sum(count * min(radii[v], cap) for v, count in self.seen.items() if count) / tau
        return average + math.sqrt(log_term / (2 * tau)) <= 2.0 ** -(self.m + 1)

    def optimistic_winner(self):
        times = 2 if "union-bound" in self.repairs else 1
        for scale in self.admissible():
            f_hat, q, b = self.certificate(scale)
            log = self.log_opt
            radii = {v: math.sqrt(2 * log * q[v]) + 2 / 3 * log * times * b[v] for v in q}
            if self.reached(radii, self.log_scale):
                return "optimistic", f_hat, radii
        return None

    def robust_winner(self):
        radii = {
            v: max(math.sqrt(2 * self.log_rob / self.n[i]) if self.n[i] else math.inf for i in bids)
            for v, bids in self.bids.items()
        }
        return ("robust", self.f_rob, radii) if self.reached(radii, self.log_rob) else None

    def next_active(self, f_hat, radii):
        active = {}
        for v, bids in self.bids.items():
            limit = max(2.0 ** -(self.m + 1), radii[v] if "own-radius" in self.repairs else 0)
            kept = [p for p in bids if all(self.g(v, q, p) @ f_hat <= limit for q in bids)]
            pad = self.h if "pad-hull" in self.repairs else 0
            low, high = self.active[v]
            active[v] = max(low, self.grid[kept[0]] - pad), min(high, self.grid[kept[-1]] + pad)
        return active

    def optimistic_bid(self, v, coin):
        if "left-end" in self.repairs:
            coin = max(0.0, 2 * coin - 1)
        return self.bids[v][int(coin * len(self.bids[v]))]


def run(rounds, values, shill_cdf, horizon, delta, repairs=(), optimistic=True, growth=1):
    """`rounds` yields (value, buyer, shill, coin). Returns the bids and the epochs."""
    active, posted, epochs = {v: (0.0, v) for v in values}, [], []
    while len(posted) < horizon:
        epoch = LiteralEpoch(len(epochs), active, shill_cdf, horizon, delta, repairs)
        tau, checkpoint, fresh, winner = 0, 1, False, None
        while winner is None and len(posted) < horizon:
            value, buyer, shill, coin = next(rounds)
            v = min(values, key=lambda option: abs(option - value))
            tau += 1
            epoch.seen[v] += 1
            if optimistic and len(posted) % 2 == 0:
                i, fresh = epoch.optimistic_bid(v, coin), True
                won = bool(epoch.grid[i] >= buyer)
                epoch.update_optimistic(v, i, won, None if won else max(buyer, shill))
            else:
                i = min(epoch.bids[v], key=lambda j: epoch.n[j])
                epoch.update_robust(i, bool(epoch.grid[i] >= buyer))
            posted.append(epoch.grid[i])
            if tau == checkpoint:
                winner = (epoch.optimistic_winner() if fresh else None) or epoch.robust_winner()
                checkpoint, fresh = max(tau + 1, math.ceil(tau * growth)), False
        epochs.append((tau, winner[0] if winner else "horizon"))
        if winner:
            active = epoch.next_active(*winner[1:])
    return posted, epochs
