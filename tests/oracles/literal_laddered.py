"""`laddered`, round by round and bid by bid, as its definition reads. It shares no code."""

import math
from fractions import Fraction


def ladder(x, size):
    """The step of a bid is one over its denominator, which for 0 is 1."""
    bids = (Fraction(i, size) for i in range(size))
    return {q for q in bids if abs(q - Fraction(x)) < Fraction(9, q.denominator)}


class LiteralLaddered:
    def __init__(self, depth, centres, log_factor):
        self.size, self.many, self.log_factor = 2**depth, centres, log_factor
        self.grid = [Fraction(i, self.size) for i in range(self.size)]
        self.lo, self.hi = dict.fromkeys(self.grid, 0.0), dict.fromkeys(self.grid, 1.0)
        self.plays, self.wins = dict.fromkeys(self.grid, 0), dict.fromkeys(self.grid, 0)
        self.round = 0

    def review(self):
        for q in self.grid:
            if self.plays[q]:
                x = min(max(self.wins[q] / self.plays[q], self.lo[q]), self.hi[q])
                radius = math.sqrt(self.log_factor / (2 * self.plays[q]))
                self.lo[q], self.hi[q] = max(self.lo[q], x - radius), min(self.hi[q], x + radius)
        self.active = {}

    def begin_phase(self):
        lo = self.opening = dict(self.lo)
        aims = [(2 * j - 1) / self.many for j in range(1, self.many + 1)]
        # Python's max keeps the first of equals, which is the lowest bid.
        self.centres = sorted(
            max(self.grid, key=lambda q, z=z: (z - q) * lo[q] - lo[q] ** 2 / 2) for z in aims
        )

    def active_set(self, v):
        centre = max(self.centres, key=lambda c: (v - c) * self.opening[c])
        candidates = [q for q in ladder(centre, self.size) | ladder(v, self.size) if q <= v]
        return sorted(
            q
            for q in candidates
            if all((v - q) * self.hi[q] >= (v - p) * self.lo[p] for p in candidates)
        )

    def bid(self, v, coin):
        self.round += 1
        played = self.round - 2 ** int(math.log2(self.round))
        if played == 0 or math.log2(played).is_integer():
            self.review()
        if played == 0:
            self.begin_phase()
        if v not in self.active:
            self.active[v] = self.active_set(v)
        self.last = self.active[v][int(coin * len(self.active[v]))]
        return float(self.last)

    def observe(self, won):
        self.plays[self.last] += 1
        self.wins[self.last] += won
