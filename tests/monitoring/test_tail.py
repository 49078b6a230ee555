"""The tail's laws and decisions, and the quick part of the calibration."""

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks import calibration
from riskcore import api
from riskcore.monitoring.analysis.speed_fit import closing_tail
from riskcore.monitoring.analysis.tail import Wide, _closing_density
from riskcore.monitoring.output.local_study import local_study
from riskcore.monitoring.synthetic import simulate_reports
from tests.monitoring.samples import assessed, simulated


def test_the_closing_law_is_that_of_two_flights_from_the_mixture():
    def density(v):
        return 0.9 * np.exp(-abs(v) / 2) / 4 + 0.1 * np.exp(-abs(v) / 9) / 18

    both = integrate.quad(lambda v: density(v) * density(v + 15), -400, 400, points=[-15, 0])[0]
    assert _closing_density(15.0, 2.0, 9.0, 0.1) == pytest.approx(2 * both, rel=1e-6)


@pytest.mark.parametrize("wide", [Wide(0.001, 30), Wide(0.01, 8), Wide(0.4, 3)])
def test_the_law_written_covers_pairs_in_which_one_flight_is_the_outlier(wide):
    law = wide.law_of_pairs(2.0)
    assert sum(law.values()) == pytest.approx(1)
    for speed_kt in wide.scale_kt * np.array([0.1, 0.5, 2, 5, 8]):
        arguments = (2.0, wide.scale_kt, wide.share)
        true, _ = integrate.quad(_closing_density, speed_kt, 2000, arguments, epsabs=0)
        written = sum(weight * closing_tail(speed_kt, kt) for kt, weight in law.items())
        assert true <= written < 2 * true


def test_a_mixture_is_recovered_and_written():
    assessment = simulated(1, 10_000, legs=1, gaps_min=(7, 30), wide=(0.02, 6))
    tail, study = assessment.tail, local_study(assessment, 4.0)
    assert (tail.fitted.share, tail.fitted.scale_kt) == pytest.approx((0.02, 6), rel=0.5)
    assert tail.bound.decisive_kt > Wide(0.02, 6).decisive_kt
    assert "speed_law:" in study.text and "speed_scale_kt" not in study.text
    assert 0 < study.intervals_min["local"] < calibration.truth({"wide": (0.02, 6)})[0]


def test_a_tail_that_only_the_speed_errors_show_is_found(tmp_path):
    reports = simulate_reports(1, 600, legs=1)
    alone = simulate_reports(2, 12, 25.0, 1, (300, 400)).assign(flight_level=410)
    alone["flight"] = "X" + alone["flight"]
    rows = [row for t in (reports, alone) for row in t.to_csv(index=False).splitlines()[1:]]
    assert assessed(tmp_path, rows).tail.rejected_by == ("speed errors",)


def test_the_calibrations_own_integral_agrees_with_the_model():
    point = {"separation_nm": 30, "rnp_nm": 4, "speed_scale_kt": 3, "speed_limit_kt": 240}
    limit = api.limit("longitudinal", "interval_min", **point)
    true_min, fails = calibration.truth({"scale_kt": 3.0})
    assert true_min == pytest.approx(limit.value, abs=0.1)
    assert fails == [True] * 3
    assert calibration.truth({"scale_kt": 2.45})[1] == [False] * 3


@pytest.mark.parametrize(
    "name",
    [
        "1% at 8 kt",
        "1.5 kt, wind of 3.4 kt, few flights",
        "2.52 kt, 15% in whole minutes",
        "1% at 8 kt, all in whole minutes",
        "2.52 kt, plans 10 kt apart",
    ],
)
def test_failing_traffic_is_not_reassured(name):
    found = calibration.calibrate(calibration.TRAFFIC[name], samples=5)
    # More than this would come from a true rate of 5% about once in 40.
    most = stats.binom.ppf(0.95, 5, 0.05)
    assert max(found.wrongly_met, found.too_long_unwarned, found.shortest_too_long) <= most


def test_clean_traffic_earns_met_and_a_useful_interval():
    found = calibration.calibrate(calibration.TRAFFIC["Clean, 2 kt, more flights"], samples=3)
    assert (found.met, found.trusted, found.too_long_unwarned) == (3, 3, 0)
    assert found.median_min > found.true_min / 2
