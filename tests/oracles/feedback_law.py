"""One round's KL straight from its definition, with enough digits to survive the cancellation."""

from itertools import pairwise

import mpmath as mp


def exact(number):
    return mp.mpf(number.numerator) / number.denominator


def planted_laws(instance):
    """The planted CDF and density on the cell, with the height as an argument."""
    left, width = exact(instance.left), exact(instance.width)

    def cdf(x, height):
        return (mp.mpf(1) / 4 + height * mp.sin(mp.pi * (x - left) / width) ** 2) / (1 - x)

    def density(x, height):
        slope = mp.pi / width * mp.sin(2 * mp.pi * (x - left) / width)
        return (cdf(x, height) + height * slope) / (1 - x)

    return cdf, density


def round_kl(instance, bid):
    """For a bid in the planted cell. Call it with the precision raised."""
    cdf, density = planted_laws(instance)
    gamma, height, bid = exact(instance.gamma), exact(instance.height), exact(bid)

    def term(mass):
        return mass(0) * mp.log(mass(0) / mass(height))

    dip = exact(instance.left + 3 * instance.width / 4)
    stops = sorted({bid, max(bid, dip), exact(instance.right)})
    reports = mp.quad(lambda x: term(lambda e: gamma * density(x, e)), stops)
    masked = term(lambda e: gamma / 2 + (1 - gamma) * (1 - cdf(bid, e)))
    return term(lambda e: cdf(bid, e)) + masked + reports


def any_round_kl(cdf, other, corners, gamma, bid):
    """KL from `cdf` to `other`, which are smooth between the corners and have the rest at 1.

    It reads nothing but the two CDFs on [0, 1). Call it with the precision raised.
    """
    gamma, bid, top = exact(gamma), exact(bid), 1 - mp.mpf(10) ** -(mp.mp.dps - 5)

    def term(mass):
        return mass(cdf) * mp.log(mass(cdf) / mass(other)) if mass(cdf) > 1e-25 else 0

    def density(law, x):
        return (law(x + 1e-22) - law(x - 1e-22)) / 2e-22

    stops = sorted({bid, *(exact(corner) for corner in corners if exact(corner) > bid)})
    pieces = ([a + 2e-22, b - 2e-22] for a, b in pairwise(stops))
    reports = sum(
        mp.quad(
            lambda x: term(lambda law: gamma * density(law, x)),
            ends,
            method="gauss-legendre",
            maxdegree=6,
        )
        for ends in pieces
    )
    masked = term(lambda law: gamma * (1 - law(top)) + (1 - gamma) * (1 - law(bid)))
    return term(lambda law: law(bid)) + masked + reports
