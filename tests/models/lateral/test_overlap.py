import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskcore.models.lateral.convolution import convolve
from riskcore.models.lateral.interpolation import LogTable
from riskcore.models.lateral.laws import JohnsonSB, Laplace, Mixture, Normal
from riskcore.models.lateral.navigation import RNP_LAWS
from riskcore.models.lateral.overlap import overlap_probability, sum_density
from tests.models.lateral import exact
from tests.models.lateral.asking import close

scales = st.floats(0.01, 50)


@pytest.mark.parametrize(
    ("own", "other", "radar", "separation"),
    [
        (1, 1, "no", 0.02),
        (1, 1, "no", 4),
        (1, 2, "no", 5.97),
        (2, 2, "no", 7.3),
        (2, 1, "yes", 4.5),
        (2, 2, "yes", 8),
        (2, 2, "yes", 170),  # about 1e-247
        (1, 1, "no", 120),  # about 1e-259
    ],
)
def test_overlap_matches_mpmath(own, other, radar, separation):
    got = overlap_probability(
        RNP_LAWS[own, radar], RNP_LAWS[other, radar], 0.03, np.array([separation], dtype=float)
    )
    expected = exact.overlap(exact.RNP[own, radar], exact.RNP[other, radar], separation)
    assert expected > 1e-280
    assert got[0] == close(expected)


@pytest.mark.parametrize("seed", range(12))
def test_own_laws_match_mpmath_anywhere_in_their_ranges(seed):
    random = np.random.default_rng(seed)

    def draw(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    specs = [(draw(1e-9, 1), draw(0.01, 50), draw(0.5, 10), draw(0.01, 50)) for _ in range(2)]
    laws = [Mixture(JohnsonSB(eta, lam), Laplace(delta), a) for a, delta, eta, lam in specs]
    width = draw(0.001, 0.1)
    apart = min(draw(0.1, 550) * max(spec[1] for spec in specs), 200)
    got = overlap_probability(*laws, width, np.array([apart]))
    assert got[0] == close(exact.overlap(*specs, apart, width))


@given(scales, scales, st.floats(0.001, 0.1), st.floats(0, 36))
def test_two_normal_laws_overlap_as_their_closed_form(first, second, width, score):
    sigma = np.hypot(first, second)
    apart = score * sigma
    expected = mp.ncdf((width - apart) / sigma) - mp.ncdf((-width - apart) / sigma)
    got = overlap_probability(Normal(first), Normal(second), width, np.array([apart]))
    assert got[0] == close(float(expected))


@given(scales, scales, st.floats(0, 600))
def test_a_laplace_and_a_normal_law_sum_as_their_closed_form(delta, sigma, scaled):
    x = scaled * delta
    with mp.workdps(40):
        ratio = mp.mpf(sigma) / delta
        expected = sum(
            mp.exp(ratio**2 / 2 - y / delta) * mp.ncdf(y / sigma - ratio) / (2 * delta)
            for y in (mp.mpf(x), -mp.mpf(x))
        )
    assert sum_density(Laplace(delta), Normal(sigma))(np.array([x]))[0] == close(float(expected))


def test_bounded_laws_are_accurate_up_to_their_bound_and_zero_beyond():
    law, spec = JohnsonSB(1.2, 4.0), (0, 1, 1.2, 4)
    got = overlap_probability(law, law, 0.03, np.array([4.02, 4.03, 5.0]))
    expected = exact.integral(
        lambda y: exact.density(y, *spec) * exact.tail(4.02 - y - 0.03, *spec),
        mp.linspace(1.99, 2, 11),
    )
    assert got[0] == close(float(expected))
    assert got[1:].tolist() == [0, 0]


def test_overlap_matches_a_simulation():
    random, size = np.random.default_rng(1), 400_000
    core = 4 * np.tanh(random.standard_normal((2, size)) / 2.4)
    errors = np.where(random.random((2, size)) < 0.738, random.laplace(0, 0.3, (2, size)), core)
    share = np.mean(np.abs(errors[0] - errors[1] - 1) < 0.2)
    law = RNP_LAWS[2, "no"]
    got = overlap_probability(law, law, 0.2, np.array([1.0]))[0]
    assert abs(got - share) < 4 * np.sqrt(share / size)


def test_a_narrow_rare_component_is_not_missed():
    """Closed form: a mixture of normal laws plus a normal law is again such a mixture."""
    x = np.array([0.0, 0.3, 40.0, 150.0])
    got = convolve(Mixture(Normal(30.0), Normal(0.01), 1e-4), Normal(0.02), x)
    expected = Mixture(Normal(np.hypot(30, 0.02)), Normal(np.hypot(0.01, 0.02)), 1e-4).density(x)
    assert got == close(expected)


def test_a_table_follows_a_function_with_a_jump():
    def function(x):
        return np.where(x < 2.7, 1, 1e-50) * np.exp(np.sin(3 * x))

    x = np.r_[np.linspace(-9, 9, 1153), 2.7 - 1e-12, 2.7]
    assert LogTable(function)(x) == close(function(x))


def test_a_table_does_not_depend_on_what_was_asked_before():
    def table():
        return LogTable(lambda x: convolve(RNP_LAWS[2, "no"], Normal(0.4), x))

    x = np.array([-4.0, -1, -0.3, 0, 1, 2, 3.3, 4, 7.9, 8, 30])
    assert table()(x).tolist() == [table()(x[[i]])[0] for i in range(x.size)]
