"""From simulated traffic to the scale near the minimum."""

import numpy as np
import pytest

from riskcore.monitoring.analysis.cautions import cautions
from tests.monitoring.samples import simulated


@pytest.mark.parametrize("scale_kt", [2.5, 5.5])
def test_a_known_scale_is_recovered(scale_kt):
    profile = simulated(1, 6000, scale_kt).profile
    assert profile.overall.scale_kt == pytest.approx(scale_kt, rel=0.04)
    assert profile.near.scale_kt == pytest.approx(scale_kt, rel=0.04)
    assert profile.curve.a2_kt == 0
    assert [part.to_min - part.from_min for part in profile.slices] == pytest.approx([3] * 19)


def test_the_interval_near_the_minimum_covers_the_scale():
    fits = [simulated(seed, 150, 3.0, 3, (5, 12), True).profile.near for seed in range(30)]
    # A true 95% falls below 25 of 30 in one sample of 305.
    assert sum(fit.low_kt <= 3 <= fit.high_kt for fit in fits) >= 25
    assert np.mean([fit.scale_kt for fit in fits]) == pytest.approx(3, rel=0.06)
    assert np.median([fit.high_kt for fit in fits]) < 4


def test_a_scale_that_grows_with_separation_is_followed():
    def scale_kt(gap_min):
        return 2.5 + 3 * (1 - np.exp(-(gap_min - 5) / 12))

    assessment = simulated(2, 20_000, scale_kt, legs=1)
    profile = assessment.profile
    gap_min = np.array([part.gap_min for part in profile.slices])
    assert profile.curve.scale_kt(gap_min) == pytest.approx(scale_kt(gap_min), rel=0.1)
    assert profile.near.low_kt < scale_kt(gap_min[0]) < profile.near.high_kt < 3.5
    assert assessment.tail.fitted is None  # a trend is no tail
    assert not any("more risk" in text for text in cautions(assessment))


@pytest.mark.parametrize("scale_kt", [2.5, 6.0])
def test_times_in_whole_minutes_do_not_bias_the_fit(scale_kt):
    assessment = simulated(3, 6000, scale_kt, gaps_min=(5, 20), rounded_share=1)
    assert assessment.profile.overall.scale_kt == pytest.approx(scale_kt, rel=0.08)
    assert assessment.profile.near.high_kt > scale_kt
    assert any("whole minutes" in text for text in cautions(assessment))
