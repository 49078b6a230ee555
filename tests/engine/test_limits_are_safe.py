"""No answer of the solver is contradicted by points that it did not choose itself."""

import zlib

import numpy as np
import pytest
from scipy import stats

import riskcore
from riskcore.models.registry import MODULES, get_model

NARROW = {"edges_nm": [0, 1], "weights": [1]}
CIRCULAR = {
    "rnp_nm": [0.1, 0.3, 2, 7],
    "speed_scale_kt": [2.5, 5.5],
    "speed_limit_kt": [50, 75],
    "offset_nm": [0, 0, 1],
    "interval_min": [4, 10, 22],
    "pairs_per_hour": [1, 4, "1/T"],
}
TRAFFIC = {"separation_nm": [6, 9, 14], "opposite_direction_tracks": [1], "radar": ["yes", "no"]}
TURNS = {"turn_angle_deg": [15, 45, 70, 85], "turns_per_hour": [1, 3]}
# Settings are drawn from these, which lean towards what makes risk rise and fall.
CHOICES = {
    "longitudinal": CIRCULAR
    | {
        "separation_nm": [10, 20],
        "angle_deg": [0, 45, 90],
        "speed_bin_kt": ["none", 10, 10],
        "tau_model": ["mod0", "mod5"],
        "separation_law": ["uniform", NARROW],
        "overtake_speed_kt": [0, 0, 30],
        "onp_ladder_nm": [[0.1, 1]],
    },
    "reciprocal": CIRCULAR | {"separation_nm": [10, 20]},
    "time_based": CIRCULAR
    | {
        "separation_min": [2, 4],
        "separation_law": ["uniform", {"edges_min": [0, 0.2], "weights": [1]}],
        "onp_ladder_nm": [[0.1, 1]],
    },
    "parallel_routes": TRAFFIC | TURNS,
    "vor_routes": TRAFFIC | TURNS | {"changeover_nm": [20, 70], "vor_error": ["normal"]},
    "special_use_airspace": TURNS | {"separation_nm": [4, 7]},
    "route_containment": {"route_width_nm": [6, 12]},
}
# What some parameters need, to have an effect.
NEEDS = {
    "second_rnp": {"same_direction_tracks": 1},
    "second_separation_nm": {"same_direction_tracks": 1},
    "splay_angle_deg": {"layout": "splayed"},
    "vor_half_width_nm": {"layout": "splayed"},
    "outside_buffer_nm": {"rnav_side": "outside"},
    "distance_nm": {"route_width_nm": "none"},
}
SOLVABLE = [(name, p) for name in MODULES for p in get_model(name).parameters if p.search]
DRAWS, PROBES = 2, 60
# Each value of these builds tables of its own. Risk is smooth in them, so fewer probes show it.
DEAR = ("changeover_nm", "splay_angle_deg", "vor_half_width_nm", "aircraft_width_nm", "rnp_nm")
DEAR_PROBES = 12


def target_among(risk, random):
    """Just under a peak, if there is one, which a solver must find; else under any risk.

    `risk` starts at the safe end. Only a peak that is the highest yet can end the safe stretch.
    """
    is_peak = (risk[:-1] > 1.002 * risk[1:]) & (risk[:-1] >= np.fmax.accumulate(risk)[:-1])
    peaks = risk[:-1][is_peak][int(is_peak[0]) :]
    return min(0.999 * random.choice(peaks if peaks.size else risk[risk > 0]), 1)


@pytest.mark.parametrize(("model", "solved"), SOLVABLE, ids=lambda x: getattr(x, "name", x))
def test_no_failing_point_lies_on_the_safe_side(model, solved):
    random = np.random.default_rng(zlib.crc32(f"{model} {solved.name}".encode()))
    search, name, checked = solved.search, solved.name, 0
    # The solver steps through RNP in proportion, so most of its work would lie below 0.5 NM.
    low = 0.5 if name == "rnp_nm" else search.low or search.step
    for _ in range(20 * DRAWS):
        given = {
            key: values[random.integers(len(values))] for key, values in CHOICES[model].items()
        }
        given |= NEEDS.get(name, {})
        given.pop(name, None)
        count = DEAR_PROBES if name in DEAR else PROBES
        probes = low + (search.high - low) * (np.arange(count) + random.random(count)) / count
        probes = np.round(probes) if solved.numbers.whole else np.round(probes, 3)
        try:
            risk = riskcore.risk(model, **given, **{name: probes})
            tls = target_among(risk if search.safe_end == "low" else risk[::-1], random)
        except (riskcore.InputError, ValueError) as error:  # these settings do not go together
            refusal = error
            continue
        # The coarsest grid there is: its two ends.
        found = riskcore.sweep(model, solve=name, tls=tls, **given, **{name: [low, search.high]})
        safe_end = low if search.safe_end == "low" else search.high
        stretch = [found.window_from, found.window_to]
        if found.status != 3:
            stretch = sorted([safe_end, found.limit.item()]) if found.status != 1 else [np.nan] * 2
        inside = (float(stretch[0]) <= probes) & (probes <= float(stretch[1]))
        assert np.all(risk[inside] <= tls), (given, tls)
        if found.status == 1:
            assert not np.any(risk <= tls), (given, tls)
        if (checked := checked + 1) == DRAWS:
            return
    pytest.fail(f"too few draws could be computed: {refusal}")


def question(solve="interval_min", **given):
    airspace = {"speed_scale_kt": 5.5, "speed_limit_kt": 75}
    return riskcore.limit("longitudinal", solve, **airspace | given)


def test_a_failing_stretch_between_the_grids_values_ends_the_safe_one():
    given = {"rnp_nm": 0.1, "speed_limit_kt": 50, "angle_deg": 45, "interval_min": 10}
    limit = question("separation_nm", speed_bin_kt=10, separation_law=NARROW, **given)
    assert limit.value == pytest.approx(18.56, abs=0.005)


def test_a_window_is_reported_where_short_intervals_fail():
    mach = {"speed_scale_kt": 2.5, "speed_limit_kt": 50, "interval_min": range(1, 31)}
    limit = question(separation_nm=30, rnp_nm=7, pairs_per_hour="1/T", **mach)
    assert (limit.status, np.isnan(limit.value)) == ("window", True)
    assert limit.window == pytest.approx((7.27, 26.85), abs=0.006)

    given = {"separation_nm": 20, "rnp_nm": 4, "angle_deg": 45, "tau_model": "eq39"}
    start, end = question(**given).window
    intervals = [start - 0.001, start, end, end + 0.001]
    risk = riskcore.risk(
        "longitudinal", speed_scale_kt=5.5, speed_limit_kt=75, interval_min=intervals, **given
    )
    assert (risk <= 5e-9).tolist() == [False, True, True, False]
    assert 0.9 < start < 1 < 7.5 < end < 8


def test_a_usual_range_widens_before_it_says_never_met():
    given = {"changeover_nm": 130, "opposite_direction_tracks": 1}
    limit = riskcore.limit("vor_routes", "separation_nm", **given)
    assert limit.value > 50
    assert limit == riskcore.limit("vor_routes", "separation_nm", separation_nm=[40, 60], **given)
    chosen = riskcore.limit("vor_routes", "separation_nm", separation_nm=[1, 50], **given)
    assert chosen.status == "never_met"


def test_a_usual_range_widens_to_an_end_that_is_no_whole_tick():
    limit = riskcore.limit("special_use_airspace", "containment_percent", separation_nm=2)
    score = stats.norm.isf(5e-9 / 100) / 2
    assert limit.value == pytest.approx(100 - 200 * stats.norm.sf(score), abs=1e-3)


def test_a_usual_range_stops_where_the_model_would_refuse_it():
    given = {"separation_nm": 60, "rnp_nm": 1, "speed_scale_kt": 2, "interval_min": 5}
    limit = riskcore.limit("longitudinal", "speed_limit_kt", speed_kt=250, **given)
    assert (limit.value, limit.status) == (125, "met_throughout")
