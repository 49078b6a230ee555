import numpy as np
import pandas as pd
import pytest

from riskcore.monitoring.analysis.cautions import cautions
from riskcore.monitoring.analysis.minimum import Minimum
from riskcore.monitoring.synthetic import simulate_reports
from tests.monitoring.samples import LEG_NM, MET, assessed, flight, lines_of


def test_a_pair_across_midnight_and_the_date_line_as_worked_by_hand(tmp_path):
    assessment = assessed(tmp_path, flight("B", 6, 72, 74) + flight("A", 0, 75))
    legs, (pair,) = assessment.legs, assessment.pairs.itertuples()
    speed_kt = {minutes: 60 * LEG_NM / minutes for minutes in (72, 74, 75)}
    assert list(legs["speed_kt"]) == pytest.approx([speed_kt[75], speed_kt[72]])
    assert list(legs["error_kt"]) == pytest.approx([0, speed_kt[72] - speed_kt[74]])
    assert pair.above == pytest.approx(speed_kt[75] / 10 - 30)
    assert pair.closing_kt == pytest.approx(speed_kt[72] - speed_kt[75])


def test_only_neighbours_on_one_level_in_one_direction_pair(tmp_path):
    west, east = flight("BACK", 2)
    back = [west.replace("WEST,0,175", "EAST,0,-175"), east.replace("EAST,0,-175", "WEST,0,175")]
    rows = flight("A", 0) + flight("HIGH", 4, level=360) + back + flight("B", 10) + flight("C", 25)
    assert list(assessed(tmp_path, rows).pairs["gap_min"]) == [10, 15]


def test_a_call_sign_on_the_next_day_is_another_flight(tmp_path):
    assessment = assessed(tmp_path, flight("A", 0) + flight("A", 1440))
    assert (len(assessment.legs), len(assessment.pairs)) == (2, 1)
    assert assessment.findings[0].lines == {}


def test_pairs_below_the_minimum_are_listed(tmp_path):
    rows = flight("A", 0) + flight("B", 3) + flight("C", 9)
    (pair,) = assessed(tmp_path, rows).losses.itertuples()
    assert (pair.leader, pair.follower, pair.separation_nm) == ("A", "B", 24.04)
    assert (pair.leader_line, pair.follower_line) == (2, 4)


def test_an_impossible_speed_is_left_out_but_an_extreme_one_is_kept(tmp_path):
    rows = flight("A", 0) + flight("TYPO", 10, 15) + flight("FAST", 20, 60)
    assessment = assessed(tmp_path, rows + flight("EST", 30, estimated_minutes=5))
    (findings,) = assessment.findings
    assert lines_of(findings, "left out: impossible speed") == [5]
    assert lines_of(findings, "estimated_time: impossible speed") == [9]
    assert lines_of(findings, "speed error over") == [7]
    assert assessment.pairs["closing_kt"].max() == pytest.approx(LEG_NM / 5)


def test_a_change_of_level_makes_no_leg_and_is_reported(tmp_path):
    assessment = assessed(tmp_path, [flight("A", 0)[0], flight("A", 0, level=370)[1]])
    assert assessment.legs.empty
    assert lines_of(assessment.findings[0], "no report before or after") == [2, 3]


def test_a_misspelt_waypoint_is_pointed_out_and_costs_no_pair(tmp_path):
    rows = flight("A", 0) + flight("B", 10) + flight("C", 20)
    rows[3] = rows[3].replace("EAST", "EATS")
    assessment = assessed(tmp_path, rows)
    assert lines_of(assessment.findings[0], "another waypoint name") == [5]
    assert len(assessment.pairs) == 2


def test_a_misplaced_waypoint_is_pointed_out(tmp_path):
    rows = flight("A", 0) + flight("B", 10) + flight("C", 20)
    rows[3] = rows[3].replace(",0,", ",1,")
    assert lines_of(assessed(tmp_path, rows).findings[0], "usual position") == [5]


def joining(rows):
    return [rows[0].replace("WEST,0,175", "NORTH,10,-175"), rows[1]]


@pytest.mark.parametrize(
    ("follower", "waypoint", "seen", "minutes"),
    [
        (flight("B", 5, 70 + 1 / 6), "EAST", "at the waypoint", 0.16),
        (flight("B", 5, 65), "WEST", "overtaking after the waypoint", 0),
        (joining(flight("B", 1)), "EAST", "at the waypoint", 1),
        ([flight("B", 2, level=330)[0], flight("B", 2)[1]], "EAST", "at the waypoint", 2),
    ],
    ids=["at the end", "overtake", "merging", "after a climb"],
)
def test_a_loss_of_separation_counts_wherever_it_is_seen(
    tmp_path, follower, waypoint, seen, minutes
):
    assessment = assessed(tmp_path, flight("A", 0) + follower)
    (loss,) = assessment.losses.itertuples()
    assert (loss.leader, loss.waypoint, loss.seen, loss.separation_min) == (
        "A",
        waypoint,
        seen,
        minutes,
    )
    assert (assessment.pairs["counted"] < 0).all()


def test_each_flight_that_is_overtaken_is_listed(tmp_path):
    losses = assessed(tmp_path, flight("A", 0) + flight("B", 6) + flight("C", 12, 55)).losses
    assert losses[["leader", "follower"]].to_numpy().tolist() == [["A", "C"], ["B", "C"]]


def test_a_minimum_in_minutes_holds_at_any_speed(tmp_path):
    rows = flight("A", 0, 200) + flight("B", 5, 200) + flight("C", 9.9, 200.1)
    assessment = assessed(tmp_path, rows, minimum=Minimum(5, "min"))
    assert list(assessment.pairs["above"]) == pytest.approx([0, -0.1])
    assert list(assessment.losses["follower"]) == ["C"]


def test_one_name_at_distant_places_makes_no_pair(tmp_path):
    far = [row.replace(",0,", ",10,") for row in flight("B", 1) + flight("D", 12)]
    assessment = assessed(tmp_path, flight("A", 0) + flight("C", 10) + far)
    assert sorted(assessment.pairs["gap_min"]) == [10, 11]
    assert assessment.losses.empty


@pytest.mark.parametrize(("copied", "samples"), [(1, 0), (0.5, 150)])
def test_estimates_that_copy_the_times_earn_no_verdict(tmp_path, copied, samples):
    reports = simulate_reports(1, 300, 3.0, 1)
    reports.loc[: 600 * copied - 1, "estimated_time"] = reports["time"]
    assessment = assessed(tmp_path, reports)
    assert assessment.criteria[0].samples == pytest.approx(samples, rel=0.1)
    assert assessment.criteria[0].verdict != MET
    assert any("equal the actual time" in text for text in cautions(assessment))


@pytest.mark.parametrize("traffic", [{"scale_kt": 0.2}, {"rounded_share": 1}])
def test_true_estimates_that_often_hit_are_not_taken_for_copies(tmp_path, traffic):
    assert assessed(tmp_path, simulate_reports(1, 300, **traffic)).legs["error_kt"].notna().all()


def test_estimates_for_the_next_waypoint_are_read_as_that(tmp_path):
    reports = simulate_reports(1, 30)
    ahead = assessed(
        tmp_path, reports.assign(estimated_time=np.roll(reports["estimated_time"], -1))
    )
    pd.testing.assert_frame_equal(ahead.legs, assessed(tmp_path, reports).legs)
    assert any("next waypoint" in text for text in cautions(ahead))


@pytest.mark.parametrize(("start", "level", "listed"), [(30, 350, 1), (30, 360, 0), (90, 350, 0)])
def test_flights_that_pass_head_on_between_waypoints_are_listed(tmp_path, start, level, listed):
    west, east = flight("B", start, level=level)
    back = [west.replace("WEST,0,175", "EAST,0,-175"), east.replace("EAST,0,-175", "WEST,0,175")]
    losses = assessed(tmp_path, flight("A", 0) + back).losses
    found = losses[["leader", "waypoint", "seen", "separation_nm", "closing_kt"]]
    closing_kt = round(2 * 60 * LEG_NM / 75, 1)
    expected = ["A", "WEST", "head-on after the waypoint", 0, closing_kt]
    assert found.to_numpy().tolist() == [expected] * listed
