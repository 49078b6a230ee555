import numpy as np
import pandas as pd
import pytest
from scipy import stats

from riskcore.monitoring.analysis.criteria import latency_criteria, separation_criteria
from riskcore.monitoring.reading.latencies import MEASURES
from riskcore.monitoring.synthetic import simulate_reports
from tests.monitoring.samples import assessed

MET, NOT_MET, UNSURE = "met", "not met", "too little data"


def latency(measure, seconds):
    given = dict.fromkeys(MEASURES, np.array([])) | {measure: np.array(seconds, dtype=float)}
    return [criterion for criterion in latency_criteria(given) if criterion.samples]


def verdicts(criteria, words=""):
    return [criterion.verdict for criterion in criteria if words in criterion.quantity]


@pytest.mark.parametrize(
    ("count", "expected"),
    # With no fault, 95% confidence takes ln 0.05 / ln p samples.
    [(58, [UNSURE, UNSURE]), (59, [MET, UNSURE]), (2994, [MET, UNSURE]), (2995, [MET, MET])],
)
def test_a_share_is_met_only_with_enough_samples(count, expected):
    assert verdicts(latency("adsc", [10] * count)) == expected


@pytest.mark.parametrize(  # RSP 180 and RCP 240
    ("measure", "limits_s"),
    [("adsc", [90, 180]), ("actp", [120, 150]), ("acp", [180, 210]), ("port", [60])],
)
def test_a_latency_at_its_limit_is_within_it(measure, limits_s):
    for index, limit_s in enumerate(limits_s):
        assert latency(measure, [limit_s] * 3000)[index].verdict == MET
        assert latency(measure, [limit_s + 0.1] * 3000)[index].verdict == NOT_MET


@pytest.mark.parametrize(
    ("late", "verdict", "in_doubt"),
    [(3, MET, False), (10, UNSURE, False), (13, UNSURE, True), (20, NOT_MET, False)],
)
def test_bounds_are_the_exact_binomial_ones(late, verdict, in_doubt):
    (port,) = latency("port", [99] * late + [9] * (200 - late))
    exact = stats.binomtest(200 - late, 200).proportion_ci(0.9)
    assert (port.low_percent, port.high_percent) == pytest.approx(100 * np.array(exact))
    assert (port.verdict, port.in_doubt) == (verdict, in_doubt)


def spaced(separations_nm, legs=1):
    table = pd.DataFrame({"separation_nm": separations_nm, "step_nm": 0.0})
    return separation_criteria(pd.concat([table.assign(couple=table.index)] * legs), 30)


def test_each_band_counts_the_pairs_below_the_minimum_too():
    criteria = spaced([20] * 10 + [35] * 20 + [39] * 200 + [44] * 100 + [46] * 2670)
    assert [c.observed_percent for c in criteria] == pytest.approx([1, 23 / 3, 11])
    assert verdicts(criteria) == [MET, NOT_MET, NOT_MET]


def test_the_same_couples_on_more_legs_settle_nothing():
    assert verdicts(spaced([100] * 30, legs=20)) == [UNSURE] * 3


@pytest.mark.parametrize(
    ("scale_kt", "mach", "with_mach", "without"),
    [
        (1.5, "yes", [MET] * 3, [UNSURE] * 2),
        (3.5, "yes", [NOT_MET] * 3, [UNSURE] * 2),
        (3.0, "no", [UNSURE] * 3, [MET] * 2),
        (7.0, "no", [UNSURE] * 3, [NOT_MET] * 2),
    ],
)
def test_speed_errors_are_judged_by_their_own_limits(tmp_path, scale_kt, mach, with_mach, without):
    reports = simulate_reports(1, 4000, scale_kt, 1, (6, 9)).assign(mach_assigned=mach)
    criteria = assessed(tmp_path, reports).criteria
    assert verdicts(criteria, "Mach assigned") == with_mach
    assert verdicts(criteria, "no Mach") == without


def test_rounding_alone_fails_no_criterion(tmp_path):
    reports = simulate_reports(1, 3000, 2.0, gaps_min=(7, 20), resolution_s=60)
    first, *_ = criteria = assessed(tmp_path, reports).criteria
    assert first.observed_percent < 90
    assert NOT_MET not in verdicts(criteria)
