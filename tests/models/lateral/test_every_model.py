"""What the engine relies on, for all four lateral models."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import riskcore
from riskcore.errors import InputError
from riskcore.models.evaluation import evaluate, with_defaults
from riskcore.models.lateral import vor_leg
from riskcore.models.lateral.overlap import sum_density
from riskcore.models.points import Points
from riskcore.models.registry import get_model
from tests.models.calls import on_grid

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

METHODS = {"method": ["sound", "as_published"]}
SEPARATIONS = [0.3, 4, 6.789, 8, 9.1, 16, 33]
ROUTES = {
    **METHODS,
    "radar": ["yes", "no"],
    "separation_nm": SEPARATIONS,
    "same_direction_tracks": [0, 1],
    "opposite_direction_tracks": [0, 1, 2],
}
GRIDS = {
    "parallel_routes": {
        **ROUTES,
        "own_rnp": [2, {"sigma_nm": 0.5, "tail_weight": 0.01, "tail_scale_nm": 1}],
        "second_separation_nm": ["same", 7.7],
        "turn_angles_deg": ["none", (20,), (70, 33, 45)],
        "turn_distance": ["mean", "auto", "least"],
    },
    "vor_routes": {
        **ROUTES,
        "navigation": ["rnav2", "gps"],
        "layout": ["straight", "splayed"],
        "changeover_nm": [3, 17],
        "vor_half_width_nm": [1],
        "turn_angle_deg": [2, 45, 120],
        "turns_per_hour": [0, 2],
        "sample_step_nm": ["auto", 5],
    },
    "special_use_airspace": {
        **METHODS,
        "separation_nm": SEPARATIONS,
        "turn_angles_deg": ["none", (20,), (70, 33, 45)],
        "turn_distance": ["mean", "auto", "least"],
    },
    "route_containment": {**METHODS, "rnp": [1, 2], "route_width_nm": SEPARATIONS},
}
TURNING = {"turn_angle_deg": 45, "turns_per_hour": 2}
ONE_POINT = {
    "parallel_routes": {"same_direction_tracks": 1, "opposite_direction_tracks": 1, **TURNING},
    "vor_routes": {
        "same_direction_tracks": 1,
        "opposite_direction_tracks": 1,
        "radar": "yes",
        "vor_error": "normal",
        "layout": "splayed",
        "rnav_side": "outside",
        "changeover_nm": 90,
        **TURNING,
    },
    "special_use_airspace": TURNING,
    "route_containment": {},
}


def forget_tables():
    sum_density.cache_clear()
    vor_leg._table.cache_clear()


@pytest.mark.parametrize("name", GRIDS)
def test_a_point_has_the_same_bits_alone_as_in_a_batch(name):
    model = get_model(name)
    axes = {
        key: [model.parameter(key).read(v) for v in (raw if isinstance(raw, list) else [raw])]
        for key, raw in with_defaults(model, GRIDS[name]).items()
    }
    points = Points.of_grid(axes)
    forget_tables()
    whole = evaluate(model, points)
    order = np.random.default_rng(0).permutation(points.size)
    forget_tables()
    for part in [*order[:40, None], *np.array_split(order, 2)]:
        for key, values in evaluate(model, points.take(part)).items():
            np.testing.assert_array_equal(values, whole[key][part])


@pytest.mark.parametrize("name", ONE_POINT)
def test_every_constant_moves_the_risk(name):
    size = {"route_width_nm" if name == "route_containment" else "separation_nm": 8}
    for parameter in get_model(name).parameters:
        if isinstance(parameter.default, float) and not parameter.numbers.whole:
            # The bank sets the radius only in a turn too shallow for the limit to tighten.
            settings = ONE_POINT[name] | size
            if parameter.name in ("outer_speed_kt", "bank_angle_deg"):
                settings["turn_angle_deg"] = 15
            # A faster flight has more draws an hour and spends less of it turning, which cancels.
            if (name, parameter.name) == ("special_use_airspace", "ground_speed_kt"):
                settings["turns_per_hour"] = 0
            settings[parameter.name] = [parameter.default, 0.9 * parameter.default]
            before, after = on_grid(name, **settings)["risk"]
            assert abs(after / before - 1) > 1e-6, parameter.name


@pytest.mark.parametrize(
    ("name", "solve", "settings"),
    [
        ("parallel_routes", "separation_nm", {"turn_angle_deg": 70}),
        ("parallel_routes", "spacing_nm", {"separation_nm": 9, "radar": "yes"}),
        ("vor_routes", "separation_nm", {}),
        ("vor_routes", "spacing_nm", {"separation_nm": 14}),
        ("special_use_airspace", "separation_nm", {"turn_angle_deg": 70}),
        ("route_containment", "route_width_nm", {}),
        ("route_containment", "distance_nm", {}),
    ],
)
def test_the_default_search_finds_where_risk_meets_the_target(name, solve, settings):
    settings = ONE_POINT[name] | settings
    limit = riskcore.limit(name, solve, tls=5e-9, **settings)
    assert limit.status == "solved"
    failing, safe = riskcore.risk(name, **settings, **{solve: [limit.value - 0.01, limit.value]})
    assert safe <= 5e-9 < failing


def test_a_second_neighbour_at_a_fixed_distance_can_use_up_the_target():
    settings = {"opposite_direction_tracks": 2, "second_separation_nm": 6}
    assert riskcore.limit("parallel_routes", "separation_nm", **settings).status == "never_met"


@pytest.mark.parametrize("name", ["parallel_routes", "vor_routes", "special_use_airspace"])
@given(angle_deg=st.floats(10, 80), count=st.floats(0, 12), start_nm=st.floats(9, 11))
def test_sound_risk_falls_with_distance_and_rises_with_turns(name, angle_deg, count, start_nm):
    turning = {"turn_angle_deg": angle_deg, "turns_per_hour": [0, count]}
    distances = {"separation_nm": [start_nm, start_nm + 0.01, start_nm + 3]}
    settings = ONE_POINT[name] | turning | distances | {"turn_distance": ["mean", "auto", "least"]}
    risk = on_grid(name, **settings)["risk"]
    assert np.all(risk > 0)
    assert np.all(np.diff(risk, axis=0) < 0)
    assert np.all(risk[:, 1] >= risk[:, 0] * (1 - 1e-12))
    assert np.all(risk[..., 2] >= risk[..., :2].max(axis=-1) * (1 - 1e-12))


def test_impossible_geometry_is_refused_at_a_point_and_missing_in_a_grid():
    layout = {"same_direction_tracks": 1, "changeover_nm": 130, "vor_error": "normal"}
    with pytest.raises(InputError, match="layout: splayed"):
        riskcore.risk("vor_routes", separation_nm=17, **layout)
    grid = riskcore.sweep(
        "vor_routes", solve="separation_nm", tls=1e-3, separation_nm=[10, 17, 20], **layout
    )
    assert np.isnan(grid["risk"]).values.tolist() == [True, True, False]
    flags = grid["reason"].attrs["flag_meanings"].split()
    assert flags[int(grid["reason"][0])] == flags[int(grid["limit_reason"])] == "forbidden_layout"
    assert grid["limit"] == 18


def test_a_range_with_no_possible_point_has_no_limit():
    crowded = ONE_POINT["parallel_routes"] | {"turns_per_hour": 14}
    with pytest.raises(InputError, match="more than the hour"):
        riskcore.limit("parallel_routes", "separation_nm", tls=1, **crowded)
