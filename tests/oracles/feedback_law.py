"""One round's KL straight from its definition, with enough digits to survive the cancellation."""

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
