import numpy as np
import pandas as pd
import pytest
from scipy import stats

from riskcore.monitoring.analysis.criteria import latency_criteria, separation_criteria
from riskcore.monitoring.analysis.shares import size_across_days, size_under_shared_error
from riskcore.monitoring.reading.layouts import MEASURES
from riskcore.monitoring.synthetic import simulate_reports
from tests.monitoring.samples import MET, NOT_MET, UNSURE, assessed, simulated, verdicts


def latency(measure, seconds, day=np.nan):
    messages = {
        "measure": MEASURES.index(measure),
        "least_s": seconds,
        "most_s": seconds,
        "day": day,
    }
    return [c for c in latency_criteria(pd.DataFrame(messages, dtype=float)) if c.samples]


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
    table = pd.DataFrame({"counted": np.array(separations_nm) - 30.0})
    table = table.assign(slack=0.0, nm_per_unit=1.0, day=0.0, couple=table.index)
    return separation_criteria(pd.concat([table] * legs), hidden=0)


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


@pytest.mark.parametrize("rounded_share", [0.15, 1])
def test_rounding_alone_fails_no_criterion_and_raises_no_doubt(rounded_share):
    assessment = simulated(1, 3000, 2.0, gaps_min=(7, 20), rounded_share=rounded_share)
    assert assessment.criteria[0].observed_percent < 95
    assert not any(c.verdict == NOT_MET or c.in_doubt for c in assessment.criteria)
    assert assessment.profile.overall.scale_kt == pytest.approx(2, rel=0.1)


def test_a_calm_week_does_not_show_that_a_windy_airspace_complies():
    # With a daily error of 3.4 kt, 93.6% are within 7.4 kt. These nine days happen to be calm.
    firsts = [simulated(seed, 400, 1.5, 1, wind_kt=3.4).criteria[0] for seed in range(8)]
    lucky = [first for first in firsts if first.withheld]
    assert lucky
    assert all(c.observed_percent > 96 and "day" in c.withheld for c in lucky)
    assert MET not in verdicts(firsts)


def test_the_worth_of_a_day_agrees_with_simulated_days():
    random = np.random.RandomState(1)
    errors = np.sqrt(0.4) * random.normal(size=(20_000, 1))
    beyond = np.abs(errors + np.sqrt(0.6) * random.normal(size=(20_000, 40))) > 1.96
    worth = 0.05 * 0.95 / beyond.mean(axis=1).var()
    assert size_under_shared_error(40, 1, 0.4, 0.05) == pytest.approx(worth, rel=0.08)
    days = np.repeat(np.arange(20_000.0), 40)
    assert size_across_days(beyond.ravel(), days) / 20_000 == pytest.approx(worth, rel=0.03)


def test_late_messages_that_all_fall_on_one_day_show_less():
    seconds = [99] * 30 + [9] * 970
    (spread,), (bunched,) = (
        latency("port", seconds, d) for d in (np.r_[:1000] % 10, np.r_[:1000] // 100)
    )
    assert (spread.verdict, bunched.verdict) == (MET, UNSURE)


def test_unusable_reports_withhold_what_they_could_overturn(tmp_path):
    reports = simulate_reports(1, 600, 1.5, 1, (7, 50))
    assert assessed(tmp_path, reports).criteria[0].verdict == MET
    reports.loc[1:80:2, "time"] = "?"
    first = assessed(tmp_path, reports).criteria[0]
    assert (first.verdict, first.withheld) == (UNSURE, "unusable rows")
