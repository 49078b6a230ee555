import numpy as np
import pytest

from riskcore.monitoring.analysis.cautions import cautions
from riskcore.monitoring.synthetic import simulate_reports
from tests.monitoring.samples import assessed, flight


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
    ],
)
def test_a_fit_that_could_mislead_says_so(tmp_path, traffic, words):
    reports = simulate_reports(1, 2000, **{"gaps_min": (5, 12), **traffic})
    assert any(words in text for text in cautions(assessed(tmp_path, reports)))


def test_traffic_that_follows_the_law_needs_no_caution(tmp_path):
    assert cautions(assessed(tmp_path, simulate_reports(1, 2000, 1.5, gaps_min=(7, 20)))) == []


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
    assert words in cautions(assessment)[0]


def test_the_required_columns_are_enough_for_a_fit(tmp_path):
    reports = simulate_reports(1, 200)
    whole, bare = (assessed(tmp_path, table) for table in (reports, reports.iloc[:, :6]))
    assert bare.profile.near == whole.profile.near
    assert {c.samples for c in bare.criteria if "Speed" in c.quantity} == {0}
    assert any("estimated_time" in text for text in cautions(bare))
