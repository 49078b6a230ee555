import numpy as np
import pandas as pd
import pytest

from riskcore.monitoring.analysis.cautions import cautions, why_no_study
from riskcore.monitoring.synthetic import simulate_reports
from tests.monitoring.samples import assessed, flight, simulated


def two_populations(gap_min):
    return np.where(np.arange(gap_min.size) % 50 == 0, 20.0, 2.0)


@pytest.mark.parametrize(
    ("traffic", "words"),
    [
        ({"scale_kt": 4.0}, "above the 2.5 kt"),
        ({"scale_kt": 0.0}, "too small to be credible"),
        ({"gaps_min": (30, 50)}, "Few pairs are near"),
        ({"gaps_min": (70, 90)}, "fit to all pairs stands in"),
        ({"scale_kt": lambda gap_min: np.where(gap_min < 7, 1.0, 6.0)}, "more risk"),
        ({"scale_kt": two_populations}, "tail is heavier"),
        ({"planned_kt": (460, 500), "gaps_min": (20, 30)}, "plan different speeds"),
        ({"gaps_min": (3, 12)}, "was below the minimum"),
    ],
)
def test_a_fit_that_could_mislead_says_so(traffic, words):
    assessment = simulated(1, 2000, **{"gaps_min": (5, 12), **traffic})
    assert any(words in text for text in cautions(assessment))


def test_traffic_that_follows_the_law_needs_no_caution():
    assert cautions(simulated(1, 2000, 1.5, gaps_min=(7, 20))) == []


@pytest.mark.parametrize(
    ("rows", "pairs", "words"),
    [
        (flight("A", 0)[:1], 0, "no two flights"),
        (flight("A", 0), 0, "no two flights"),
        (flight("A", 0) + flight("B", 9, 74) + flight("C", 20, 76), 2, "there are 1"),
        ([row for i in range(60) for row in flight(f"F{i}", 9 * i)], 59, "no pair closes"),
    ],
)
def test_the_reason_for_no_fit_is_given(tmp_path, rows, pairs, words):
    assessment = assessed(tmp_path, rows)
    assert len(assessment.pairs) == pairs
    assert assessment.profile.near is None
    assert words in why_no_study(assessment)


def test_the_required_columns_are_enough_for_a_fit(tmp_path):
    reports = simulate_reports(1, 200)
    whole, bare = (assessed(tmp_path, table) for table in (reports, reports.iloc[:, :6]))
    assert bare.profile.near == whole.profile.near
    assert {c.samples for c in bare.criteria if "Speed" in c.quantity} == {0}
    assert any("estimated_time" in text for text in cautions(bare))


def test_the_study_keeps_planned_differences_unless_the_user_chooses():
    traffic = {"scale_kt": 2.5, "legs": 1, "gaps_min": (20, 30), "planned_kt": (460, 480, 500)}
    cautious, chosen = (simulated(1, 1500, use_net=net, **traffic) for net in (False, True))
    assert cautious.profile.near.scale_kt > 10
    assert cautious.net.near == chosen.profile.near
    assert chosen.profile.near.scale_kt == pytest.approx(2.5, rel=0.1)
    assert any("holds only if controllers" in text for text in cautions(chosen))


def test_estimates_that_add_error_make_the_net_reading_the_cautious_one(tmp_path):
    reports = simulate_reports(1, 400, legs=1)
    off = pd.to_timedelta(np.random.RandomState(1).laplace(0, 40, len(reports)).round(), "s")
    reports["estimated_time"] = pd.to_datetime(reports["estimated_time"]) + off
    assessment = assessed(tmp_path, reports)
    assert assessment.profile.overall.scale_kt > 2 * assessment.observed.overall.scale_kt


def test_what_is_assumed_or_left_out_is_a_caution(tmp_path):
    rows = [*flight("A", 0, mach=""), *flight("B", 20, mach="no"), "C,WEST"]
    text = " ".join(cautions(assessed(tmp_path, rows)))
    assert "1 of 2 legs have no mach_assigned" in text
    assert "1 row of traffic could not be used" in text
