import pytest

from tests.monitoring.samples import LEG_NM, assessed, flight, lines_of


def test_a_pair_across_midnight_and_the_date_line_as_worked_by_hand(tmp_path):
    assessment = assessed(tmp_path, flight("B", 6, 72, 74) + flight("A", 0, 75))
    legs, (pair,) = assessment.legs, assessment.pairs.itertuples()
    speed_kt = {minutes: 60 * LEG_NM / minutes for minutes in (72, 74, 75)}
    assert list(legs["speed_kt"]) == pytest.approx([speed_kt[75], speed_kt[72]])
    assert list(legs["error_kt"]) == pytest.approx([0, speed_kt[72] - speed_kt[74]])
    assert pair.separation_nm == pytest.approx(speed_kt[75] / 10)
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
    (pair,) = assessed(tmp_path, rows).below_minimum().itertuples()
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


def test_a_misspelt_waypoint_which_costs_a_pair_is_pointed_out(tmp_path):
    rows = flight("A", 0) + flight("B", 10) + flight("C", 20)
    rows[3] = rows[3].replace("EAST", "EATS")
    assert lines_of(assessed(tmp_path, rows).findings[0], "another waypoint name") == [5]


def test_a_misplaced_waypoint_is_pointed_out(tmp_path):
    rows = flight("A", 0) + flight("B", 10) + flight("C", 20)
    rows[3] = rows[3].replace(",0,", ",1,")
    assert lines_of(assessed(tmp_path, rows).findings[0], "usual position") == [5]
