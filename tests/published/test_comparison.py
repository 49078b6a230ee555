"""Finding published cells in a user's own sweeps."""

import json
import tracemalloc

import netCDF4
import pytest

import riskcore
from riskcore.engine import computations
from riskcore.engine.solving.solver import Status
from riskcore.published import faa, icao
from riskcore.published.comparison import Comparison, Outcome, compare
from riskcore.published.lookup import Answer
from riskcore.published.wanted import Query, WorstOf, locate
from riskcore.study.study import parse_study
from riskcore.study.sweep import read_sweep
from tests.published.studies import OCEANIC, ROUTES, study_of


def compared(out, **sweeps):
    return compare(study_of(out, **sweeps), out)


def test_a_sweep_with_no_axis_but_the_solved_one_finds_its_cell(tmp_path):
    (found,) = compared(tmp_path, mine=OCEANIC)
    assert (found.cell.table, found.cell.printed) == ("3.17.8", "3.9")
    assert list(found.answers) == ["converged"]
    assert found.difference(icao.CONVERGED) == pytest.approx(4.37 - 3.9, abs=0.01)


@pytest.mark.parametrize(
    "change",
    [
        {"tls": 1e-9},
        {"speed_kt": 450},
        {"onp": "rnp"},
        {"onp_ladder_nm": [0.5, 1]},
        {"pairs_per_hour": 2},
        {"vertical_overlap": [0.4, 0.5]},
        {"speed_bin_kt": 2.5},
        {"separation_law": {"edges_nm": [0, 100], "weights": [1]}},
        {"tau_model": {"times_min": [3]}},
        {"speed_scale_kt": 5.6},
        {"solve": "separation_nm", "separation_nm": [20, 30], "interval_min": 4},
    ],
    ids=lambda change: "-".join(change),
)
def test_a_changed_assumption_is_never_compared(tmp_path, change):
    assert compared(tmp_path, mine=OCEANIC | change) == []


def test_an_interval_needs_a_sweep_that_solves_for_it(tmp_path):
    unsolved = {key: value for key, value in OCEANIC.items() if key != "solve"}
    assert compared(tmp_path, mine=unsolved | {"interval_min": [3, 4]}) == []


@pytest.mark.parametrize(
    "change",
    [
        {"tcv_factor": 1},
        {"ground_speed_kt": 450},
        {"own_rnp": {"sigma_nm": 0.5}},
        {"turn_angle_deg": 30, "turns_per_hour": 1},
        {"turn_angles_deg": [30]},
    ],
    ids=lambda change: "-".join(change),
)
def test_nor_is_one_of_a_lateral_model(tmp_path, change):
    assert compared(tmp_path, mine=ROUTES | {"method": "as_published"} | change) == []


def test_the_published_value_is_picked_from_an_axis_of_assumptions(tmp_path):
    (plain,) = compared(tmp_path / "a", mine=OCEANIC)
    axes = {"vertical_overlap": [0.1, 0.55, 1], "onp": ["rnp", "worst"]}
    (found,) = compared(tmp_path / "b", mine=OCEANIC | axes)
    assert found.answers["converged"].value == plain.answers["converged"].value


@pytest.mark.parametrize(
    ("change", "start", "end", "expected"),
    [
        ({}, 2, 6, pytest.approx(4.37, abs=0.01)),
        ({}, 0, 3, None),
        ({}, 10, 30, None),
        ({"separation_nm": 10}, 0, 5, 0),
        ({"separation_nm": 30, "speed_scale_kt": 2.5}, 0, 60, 30),
        ({"separation_nm": 30, "speed_scale_kt": 2.5}, 0, 29, None),
    ],
)
def test_a_range_that_only_bounds_the_limit_covers_nothing(tmp_path, change, start, end, expected):
    interval = {"interval_min": {"from": start, "to": end, "step": 1}}
    values = [
        c.answers["converged"].value for c in compared(tmp_path, a=OCEANIC | change | interval)
    ]
    assert values == ([] if expected is None else [expected])


@pytest.mark.parametrize(
    ("wanted", "angles"),
    [
        (WorstOf((5.0, 90.0)), [5, 90]),
        (WorstOf((5.0, 45.0), between=True), [5, 20, 45]),
        (WorstOf((1.0, 90.0), between=True), []),
    ],
)
def test_a_band_needs_both_of_its_ends(wanted, angles):
    sweep = read_sweep("mine", OCEANIC | {"angle_deg": [0, 5, 20, 45, 90]})
    where = {name: sweep.values[name][0] for name in OCEANIC if name in sweep.values}
    places = locate(sweep, {0: Query("limit", where | {"angle_deg": wanted})}, "interval_min")
    assert [sweep.values["angle_deg"][i] for _, (i,) in places] == angles


def test_the_worst_angle_of_a_band_stands_for_the_whole_band():
    angles = [5, 45, {"worst": [5, 90]}, {"worst": [5, 45]}]
    sweep = read_sweep("mine", OCEANIC | {"angle_deg": angles})
    where = {name: sweep.values[name][0] for name in OCEANIC if name in sweep.values}
    queries = {
        int(between): Query("limit", where | {"angle_deg": WorstOf((5.0, 45.0), between)})
        for between in (False, True)
    }
    assert list(locate(sweep, queries, "interval_min")) == [(0, (0,)), (0, (1,)), (1, (3,))]


def test_cases_and_several_targets_give_the_cells_that_plain_sweeps_give(tmp_path):
    cases = {
        "unprinted": {"speed_scale_kt": 2.5, "speed_limit_kt": 60},
        "assigned": {"speed_scale_kt": 2.5, "speed_limit_kt": 50},
        "slower": {"speed_scale_kt": 5.5, "speed_limit_kt": 75, "speed_kt": 400},
        "free": {"speed_scale_kt": 5.5, "speed_limit_kt": 75},
    }
    fixed = {key: value for key, value in OCEANIC.items() if not key.startswith("speed")}
    together = compared(tmp_path / "a", mine=fixed | {"cases": cases, "tls": [1e-9, 5e-9, 1e-8]})
    apart = compared(tmp_path / "b", one=fixed | cases["assigned"], two=fixed | cases["free"])
    assert len(apart) == 2
    assert [(c.cell, c.sound.value) for c in together] == [(c.cell, c.sound.value) for c in apart]


def test_a_band_may_be_spread_over_cases():
    cases = {f"{a} {s}": {"angle_deg": a, "speed_kt": s} for s in (400, 480) for a in (5, 20, 90)}
    sweep = read_sweep("mine", OCEANIC | {"cases": cases})
    where = {name: sweep.values[name][0] for name in OCEANIC if name in sweep.values}
    query = Query("limit", where | {"angle_deg": WorstOf((5.0, 90.0))})
    assert list(locate(sweep, {0: query}, "interval_min")) == [(0, (3,)), (0, (5,))]


def test_a_window_of_intervals_supports_no_printed_maximum(tmp_path):
    (found,) = compared(tmp_path, mine=OCEANIC)
    with netCDF4.Dataset(tmp_path / "mine/limits.nc", "a") as limits:
        limits["status"][...], limits["limit"][...] = Status.WINDOW, float("nan")
    (windowed,) = compare(parse_study(json.dumps({"sweeps": {"mine": OCEANIC}})), tmp_path)
    assert (found.excess_min, windowed.excess_min) == (0, 3.9)


def test_the_reports_settings_spelt_out_are_as_published(tmp_path):
    turning = {"turn_angle_deg": 30, "turns_per_hour": 1, "turn_distance": ["least", "mean"]}
    routes = ROUTES | turning | {"radar": "yes", "spacing_nm": 5}
    assert compared(tmp_path / "a", mine=routes) == []
    found = compared(tmp_path / "b", mine=routes | {"method": "as_published"})
    assert {c.outcome(faa.AS_PUBLISHED) for c in found} == {Outcome.AGREES}


def test_values_come_from_the_right_place_in_a_file_of_many_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(computations, "MAX_BLOCK_POINTS", 4)
    axes = {"separation_nm": [3, 4, 5, 6, 8, 9, 10], "spacing_nm": [5, 7, 10, 20]}
    rates = [c for c in compared(tmp_path, a=ROUTES | axes) if c.cell.quantity in faa.RATES]
    assert len(rates) == 12
    for found in rates:
        point = {name: found.cell.inputs[name] for name in axes}
        assert found.sound.value == riskcore.risk(
            "parallel_routes", same_direction_tracks=1, **point
        )


def test_memory_follows_the_chunk_and_not_the_sweep(tmp_path, monkeypatch):
    monkeypatch.setattr(computations, "MAX_BLOCK_POINTS", 20_000)
    axes = {
        "route_width_nm": {"from": 0.1, "to": 100, "step": 0.1},
        "speed_kt": {"from": 1, "to": 1000, "step": 1},
    }
    study = study_of(tmp_path, big={"model": "route_containment", "navigation": "gps", **axes})
    tracemalloc.start()
    try:
        assert len(compare(study, tmp_path)) == 24
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 8 * study.sweeps["big"].size / 4


def test_the_sound_method_is_not_scored_but_finds_the_unsafe_cell(tmp_path):
    (rate,) = (c for c in compared(tmp_path, mine=ROUTES) if c.cell.quantity in faa.RATES)
    assert (rate.cell.table, rate.cell.printed) == ("20", "9.5E-10")
    assert [rate.outcome(reading) for reading in rate.readings] == [Outcome.NOT_SCORED]
    assert rate.failed_targets == [1e-9]


def _invented(printed, answer):
    family = next(f for f in faa.FAMILIES if f.title == "straight layout")
    cell = next(cell for cell in family.cells() if cell.printed == printed)
    return Comparison(family, cell, dict.fromkeys(("as_published", "sound"), answer))


def test_a_refused_point_is_an_outlier_and_never_safe():
    found = _invented("9.5E-13", Answer(None, float("nan"), "paths_cross"))
    assert found.outcome(faa.AS_PUBLISHED) is Outcome.OUTLIER
    assert "paths_cross" in found.reason(faa.AS_PUBLISHED)
    assert found.failed_targets == [5e-9, 1e-9]


def test_a_dash_that_the_model_computes_is_an_outlier():
    assert _invented("--", Answer(None, 1e-9)).outcome(faa.AS_PUBLISHED) is Outcome.OUTLIER
