"""The compiled samplers, against numpy's generator and the laws' closed forms."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from upperbound import sampling
from upperbound.engines.epochs import _draw_wins
from upperbound.learners.policies import _draw_lots
from upperbound.sampling import QuickGenerator, share_out, stream_from

DRAWS = 400_000


def stream(seed=0):
    return stream_from(np.random.default_rng(seed))


def binomials(count, chance, size=DRAWS):
    plays, wins = np.full((2, 1, size), count)
    _draw_wins(plays, np.full(size, chance), stream(), wins)
    return wins[0]


def fit(draws, law):
    """A chi-square p-value, on bins that reach far into both tails."""
    edges = np.unique(np.floor(law.mean() + law.std() * np.linspace(-8, 8, 161)))
    edges = edges[(law.cdf(edges) * draws.size > 5) & (law.sf(edges) * draws.size > 5)]
    found = np.bincount(np.searchsorted(edges, draws), minlength=edges.size + 1)
    expected = np.diff([0, *law.cdf(edges), 1]) * draws.size
    return stats.chisquare(found, expected).pvalue


def test_a_stream_is_numpys_sfc64():
    seeds = np.random.default_rng(0).integers(2**63, size=4)
    expected, own = np.random.Generator(np.random.SFC64(seeds)).random(1000), stream()
    assert [sampling.uniform(own) for _ in expected] == expected.tolist()


def test_an_array_takes_numpys_streams_in_turn_and_repeats_no_draw():
    quick, columns = QuickGenerator(np.random.default_rng(0)), []
    for words in quick._states.T:
        lane = np.random.SFC64()
        lane.state = lane.state | {"state": {"state": words.copy()}}
        columns.append(np.random.Generator(lane).random(8))
    expected = np.column_stack(columns).ravel()
    assert np.array_equal(quick.random(1000), expected[:1000])
    assert quick.random(0).size == 0
    assert np.array_equal(quick.random(1024), expected[1024:])
    assert np.unique(expected).size == expected.size


def test_the_ziggurat_closes_and_its_tail_is_normal():
    assert sampling._WIDTHS[-2] * (1 - sampling._HEIGHTS[-2]) == pytest.approx(
        sampling._LAYER_AREA, rel=1e-10
    )
    own, tail = stream(), stats.truncnorm(sampling._BASE, np.inf)
    assert stats.kstest([sampling._normal_tail(own) for _ in range(20_000)], tail.cdf).pvalue > 1e-3


@pytest.mark.parametrize("size", [DRAWS, pytest.param(50 * DRAWS, marks=pytest.mark.stress)])
@pytest.mark.parametrize(
    ("count", "chance"),
    [
        *[(1, 0.3), (7, 0.5), (19, 0.5), (1000, 0.9999), (10**9, 9.9e-9)],
        *[(20, 0.5), (101, 0.1), (1000, 0.97), (16_000, 0.5), (10**9, 4e-6)],
        *[(16_385, 0.5), (10**9, 4.1e-6), (10**6, 0.9), (10**11, 0.3)],
    ],
)
def test_binomials_follow_their_law_on_each_side_of_every_switch(count, chance, size):
    assert fit(binomials(count, chance, size), stats.binom(count, chance)) > 1e-4


def test_the_fit_rejects_a_chance_that_is_slightly_off():
    assert fit(binomials(16_385, 0.50005), stats.binom(16_385, 0.5)) < 1e-4


@pytest.mark.parametrize("mean", [0.01, 3, 500, 1e5])
def test_a_chance_below_rounding_is_kept(mean):
    assert fit(binomials(10**15, mean / 1e15), stats.poisson(mean)) > 1e-4


def test_the_longest_horizon_keeps_its_low_digits():
    draws = binomials(10**15, 0.4)
    assert stats.kstest((draws - 4e14) / 2.4e14**0.5, "norm").pvalue > 1e-3
    assert stats.chisquare(np.bincount(draws % 16)).pvalue > 1e-3


def log_mass_over_the_modes(count, chance, drawn):
    def log_mass(k):
        choices = -mp.loggamma(k + 1) - mp.loggamma(count - k + 1)
        return choices + k * mp.log(chance) + (count - k) * mp.log1p(-mp.mpf(chance))

    with mp.workdps(40):
        return float(log_mass(drawn) - log_mass(int((count + 1) * chance)))


@pytest.mark.parametrize("deviation", [64, 64.3, 100, 1e4, 1e6])
@pytest.mark.parametrize("chance", [0.5, 0.31, 1e-3])
def test_the_normal_envelope_and_its_squeeze_hold_out_to_ten_deviations(deviation, chance):
    count = int(deviation**2 / (chance * (1 - chance))) + 1
    variance, mode = count * chance * (1 - chance), int((count + 1) * chance)
    s = variance**0.5
    for step in np.unique(np.rint((s + 6) * np.sinh(np.linspace(-3, 3, 41)).clip(-10, 10))):
        exact = log_mass_over_the_modes(count, chance, mode + int(step))
        for z in (step + np.array([-0.5, 0, 0.5])) / (s + 6):
            assert 0 <= 1 / s - z * z / 2 - exact <= (2 + 12 * z * z) / s
        place = float(mode + step), float(count), chance, variance
        assert sampling._is_under(exact - 1e-6, *place)
        assert not sampling._is_under(exact + 1e-6, *place)


def test_shares_are_multinomial_and_a_weight_of_0_gets_nothing():
    weights = np.array([0, 3, 1e-20, 0, 1, 2, 0])
    assert share_out(10**15, weights, stream()).sum() == 10**15
    drawn = _draw_lots(50 * 20_000, np.ones(20_000), np.tile(weights, (20_000, 1)), stream())
    assert not drawn[:, [0, 2, 3, 6]].any()
    for column in (1, 4, 5):
        assert fit(drawn[:, column], stats.poisson(50 * weights[column] / 6)) > 1e-4
