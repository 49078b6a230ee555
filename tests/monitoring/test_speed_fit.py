import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from riskcore.monitoring.analysis.speed_fit import closing_side, closing_tail
from riskcore.monitoring.analysis.speed_fit import fit_scale as fit_closing


def fit_scale(pairs):
    return fit_closing(closing_side(pairs))


def stream(random, flights, legs=1, scale_kt=3.0):
    """Each flight follows one and leads the next, and keeps its speed error on every leg."""
    closing_kt = np.repeat(np.diff(random.laplace(0, scale_kt, flights)), legs)
    leader = np.repeat(np.arange(flights - 1), legs)
    return pd.DataFrame(
        {"closing_kt": closing_kt, "leader": leader, "follower": leader + 1, "couple": leader}
    ).assign(day=leader // 40)


def test_the_tail_is_that_of_two_laplace_errors():
    law = stats.laplace(scale=2.5)
    beyond = integrate.quad(lambda v: law.pdf(v) * law.sf(v + 12), -80, 80, points=[-12, 0])[0]
    assert closing_tail(12.0, 2.5) == pytest.approx(2 * beyond, rel=1e-7)


def test_the_fit_maximises_the_likelihood_of_the_closing_side():
    pairs = stream(np.random.RandomState(1), 500)
    w = pairs["closing_kt"][pairs["closing_kt"] > 0]
    best = optimize.minimize_scalar(
        lambda s: -np.sum(np.log(np.exp(-w / s) * (1 + w / s) / s)), bounds=(1, 9)
    )
    pairs.loc[pairs["closing_kt"] < 0, "closing_kt"] *= 10
    assert fit_scale(pairs).scale_kt == pytest.approx(best.x, rel=1e-4)


@pytest.mark.parametrize(("flights", "legs"), [(70, 1), (400, 3)])
def test_the_interval_covers_the_scale_95_times_in_100(flights, legs):
    random = np.random.RandomState(flights)
    fits = [fit_scale(stream(random, flights, legs)) for _ in range(600)]
    too_high = np.mean([fit.low_kt > 3 for fit in fits])
    too_low = np.mean([fit.high_kt < 3 for fit in fits])
    # Three standard errors of the simulation are 0.027 on both sides and 0.019 on one.
    assert 1 - too_high - too_low == pytest.approx(0.95, abs=0.027)
    assert too_low <= 0.04


def test_a_couple_seen_on_many_legs_is_worth_no_more_than_on_one():
    once, often = (fit_scale(stream(np.random.RandomState(2), 300, legs)) for legs in (1, 8))
    assert often.high_kt == pytest.approx(once.high_kt)


@given(factor=st.floats(0.05, 20), seed=st.integers(0, 1000))
def test_the_fit_scales_with_the_speeds(factor, seed):
    plain, scaled = (
        fit_scale(stream(np.random.RandomState(seed), 100, scale_kt=s)) for s in (1, factor)
    )
    assert scaled.low_kt < scaled.scale_kt < scaled.high_kt
    assert scaled.high_kt == pytest.approx(factor * plain.high_kt)
