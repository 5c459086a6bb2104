"""`banded` transcribed round by round, with every round kept. It shares no code with the product.

`rounds` gives (value, buyer's bid, shill's bid). Both schedules return every bid, and the bands.
"""

import math
from collections import defaultdict
from itertools import islice


class Literal:
    def __init__(self, rounds, shill_cdf, size, log_factor, gamma):
        """A gamma of None is the blind mode."""
        self.rounds, self.L, self.gamma = rounds, log_factor, gamma
        self.grid = [i / size for i in range(size)]
        self.G = {q: float(shill_cdf(q)) for q in self.grid}
        self.level, self.lo = dict.fromkeys(self.grid, 0), dict.fromkeys(self.grid, 0.0)
        self.hi = dict.fromkeys(self.grid, 1.0)
        self.bids, self.surveys, self.probes = [], [], defaultdict(list)

    def survey_quota(self, m):
        return math.ceil(self.L * (16 * 4**m / math.sqrt(self.gamma) + 67 * 2**m / self.gamma))

    def probe_quota(self, m):
        return (8 if self.gamma else 2) * self.L * 4**m

    def active(self, v):
        assured = max((v - p) * self.lo[p] for p in self.grid if p <= v)
        return [q for q in self.grid if q <= v and (v - q) * self.hi[q] >= assured]

    def block(self, q):
        if not self.gamma:
            return self.level[q] + 1, q
        position = (self.lo[q] + self.hi[q]) / 2 + 1 - self.gamma / self.G[q]
        return self.level[q] + 1, math.floor(position / (math.sqrt(self.gamma) / 2))

    def covered(self, q):
        served = sum(bid <= q for bid, _ in self.surveys)
        return not self.gamma or served >= self.survey_quota(self.level[q] + 1)

    def rise(self, a, q):
        if a >= q:
            return -self.rise(q, a) if a > q else 0
        reports = [report for bid, report in self.surveys if bid <= a]
        lost = [report for report in reports if report is not None]
        return sum((r <= q) / self.G[q] - (r <= a) / self.G[a] for r in lost) / len(reports)

    def promote(self, q):
        probes, radius = self.probes[self.block(q)], 2.0 ** -(self.level[q] + 2)
        rises = {bid: self.rise(bid, q) for bid in {bid for bid, _ in probes}}
        x = sum(won + rises[bid] for bid, won in probes) / len(probes)
        x = min(max(x, self.lo[q]), self.hi[q])
        self.lo[q], self.hi[q] = max(self.lo[q], x - radius), min(self.hi[q], x + radius)
        self.level[q] += 1

    def play(self, bid, block, buyer, shill):
        self.bids.append(bid)
        if block:
            self.probes[block].append((bid, buyer <= bid))
        else:
            self.surveys.append((bid, None if buyer <= bid else max(buyer, shill)))

    def one_value(self, v, horizon):
        for m in range(1, horizon + 1):
            active = self.active(v)
            due = self.survey_quota(m) - len(self.surveys) if self.gamma else 0
            moves = [(min(active), None)] * due
            for block in dict.fromkeys(map(self.block, active)):
                lowest = min(q for q in active if self.block(q) == block)
                moves += [(lowest, block)] * self.probe_quota(m)
            for move in moves:
                self.play(*move, *next(self.rounds)[1:3])
                if len(self.bids) == horizon:
                    return self
            for q in active:
                self.promote(q)
        return self

    def move(self, v):
        q = min(self.active(v), key=lambda bid: (self.level[bid], bid))
        return (q, self.block(q)) if self.covered(q) else (min(self.active(v)), None)

    def varying_values(self, values, horizon):
        while (t := len(self.bids) + 1) <= horizon:
            pace = self.gamma**0.25 if self.gamma else len(self.grid) ** -0.5
            length = 1 + math.floor(math.sqrt(self.L * t) * pace + 1e-9)
            table = {v: self.move(v) for v in values}
            for v, buyer, shill, *_ in islice(self.rounds, min(length, horizon + 1 - t)):
                self.play(*table[min(values, key=lambda near: abs(near - v))], buyer, shill)
            for q in self.grid:
                while self.is_full(self.block(q)) and self.covered(q):
                    self.promote(q)
        return self

    def is_full(self, block):
        return len(self.probes[block]) >= self.probe_quota(block[0])
