from fractions import Fraction as F  # noqa: N817

import mpmath as mp
import numpy as np
import pytest

from auction import play
from lowerbound import Instance, round_kl, transcript_kl
from lowerbound.planted.instance import Baseline, max_height
from tests.oracles import feedback_law

CELL = F(1, 24), F(1, 1000), 2


@pytest.mark.parametrize(
    ("instance", "bid", "reference"),
    [
        (Instance(1, *CELL), F(0), "2.38468666121943540654657295353128909151e-4"),
        (Instance(F(1, 100), *CELL), F(19, 48), "6.88158266110365327381642948224788428026e-6"),
        (Instance(F(1, 2), *CELL), F(49, 120), "2.02356710738463137747611971231453301372e-5"),
        (
            Instance(F(1, 10**12), F(1, 24_000_000), F(116309, 5 * 10**14)),
            F(16000001, 48000000),
            "2.59740039481336114375049270476743691377e-19",
        ),
    ],
)
def test_reference_values_to_every_digit(instance, bid, reference):
    assert F(round_kl(instance, bid, 39).round) == F(reference)


@pytest.mark.parametrize(
    ("width", "height", "offset"),
    [
        (F(1, 10**7), F(1, 10**15), F(0)),
        (F(1, 10**7), F(1, 10**8), F(1, 10**12)),
        (F(1, 24), F(1, 10**15), F(3, 4)),
        (F(1, 24), F(1, 1000), 1 - F(1, 10**9)),
        (F(1, 24), F(max_height(F(1, 24), digits=12)), F(1, 2)),
    ],
)
def test_forty_digits_at_the_extremes_match_the_definition(width, height, offset):
    instance = Instance(F(1, 3), width, height)
    bid = instance.left + width * offset
    with mp.workdps(110):
        expected = feedback_law.round_kl(instance, bid)
        assert abs(mp.mpf(round_kl(instance, bid, 40).round) / expected - 1) < 1e-39


def test_a_bid_past_the_cell_learns_nothing_and_one_before_it_sees_the_whole_tail():
    instance = Instance(F(1, 4), *CELL)
    assert [round_kl(instance, bid).round for bid in (instance.right, F(1))] == ["0", "0"]
    found = round_kl(instance, instance.left, 30)
    assert found.win_loss == "0"
    assert float(F(found.round) / F(found.buyer)) == 1 / 4


@pytest.mark.parametrize("bid", [F(0), F(19, 48), F(2, 5)])
def test_the_papers_bounds_lie_above_the_exact_values(bid):
    found = round_kl(Instance(F(1, 100), *CELL), bid)
    assert found.paper_applies
    assert F(found.round) < F(found.paper_bound)
    assert F(found.buyer) < F(found.paper_buyer_bound)


def test_transcript_kl_is_the_mean_log_likelihood_ratio_of_simulated_feedback():
    instance, rng = Instance(F(1, 4), F(1, 24), F(1, 220), 2), np.random.default_rng(4)
    allocation = {F(1, 4): 1_000_000, F(19, 48): 3_000_000, F(3, 4): 1000}
    planted, baseline = instance.market.buyer, Baseline()

    def log_ratio(mass):
        return np.log(mass(baseline) / mass(planted))

    whole, bits = [], []
    for bid, count in ((float(bid), count) for bid, count in allocation.items()):
        seen = play(bid, baseline.sample(rng, count), instance.market.shill.sample(rng, count))
        win = log_ratio(lambda law, bid=bid: law.cdf(bid))
        loss = log_ratio(lambda law, bid=bid: 1 - law.cdf(bid))
        masked = log_ratio(lambda law, bid=bid: 1 / 8 + 3 / 4 * (1 - law.cdf(bid)))
        ratios, shown = np.where(seen.won, win, masked), seen.report < 0.499
        reports = seen.report[shown]
        ratios[(seen.report >= 0.499) & (seen.report < 1)] = 0
        ratios[shown] = log_ratio(lambda law, x=reports: law.cdf(x + 1e-7) - law.cdf(x - 1e-7))
        whole.append(ratios)
        bits.append(np.where(seen.won, win, loss))

    exact = transcript_kl(instance, allocation)
    reports_alone = [one - other for one, other in zip(whole, bits, strict=True)]
    for parts, expected in (
        (whole, exact.total),
        (bits, exact.win_loss),
        (reports_alone, exact.low_shill),
    ):
        error = sum(part.var() * part.size for part in parts) ** 0.5
        assert (
            abs(sum(part.sum() for part in parts) - float(expected))
            < 4 * error
            < float(expected) / 2
        )
