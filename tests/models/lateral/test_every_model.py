"""What the engine relies on, for all four lateral models."""

import numpy as np
import pytest

import riskcore
from riskcore.models.evaluation import evaluate, with_defaults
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
    },
    "vor_routes": {
        **ROUTES,
        "navigation": ["rnav2", "gps"],
        "layout": ["straight", "splayed"],
        "changeover_nm": [3, 10, 27, 60],
        "turn_angle_deg": [0, 2, 45, 120],
        "turns_per_hour": [0, 2],
    },
    "special_use_airspace": {
        **METHODS,
        "separation_nm": SEPARATIONS,
        "turn_angles_deg": ["none", (20,), (70, 33, 45)],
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


@pytest.mark.parametrize("name", GRIDS)
def test_a_point_has_the_same_bits_alone_as_in_a_batch(name):
    model = get_model(name)
    axes = {
        key: [model.parameter(key).read(v) for v in (raw if isinstance(raw, list) else [raw])]
        for key, raw in with_defaults(model, GRIDS[name]).items()
    }
    points = Points.of_grid(axes)
    sum_density.cache_clear()
    whole = evaluate(model, points)
    order = np.random.default_rng(0).permutation(points.size)
    sum_density.cache_clear()
    for part in [*order[:80, None], *np.array_split(order, 3)]:
        for key, values in evaluate(model, points.take(part)).items():
            np.testing.assert_array_equal(values, whole[key][part])


@pytest.mark.parametrize("name", ONE_POINT)
def test_every_constant_moves_the_risk(name):
    size = {"route_width_nm" if name == "route_containment" else "separation_nm": 8}
    for parameter in get_model(name).parameters:
        if isinstance(parameter.default, float) and not parameter.numbers.whole:
            # The bank sets the radius only in a turn too shallow for the limit to tighten.
            given = ONE_POINT[name] | size
            if parameter.name in ("outer_speed_kt", "bank_angle_deg"):
                given["turn_angle_deg"] = 15
            given[parameter.name] = [parameter.default, 0.9 * parameter.default]
            before, after = on_grid(name, **given)["risk"]
            assert abs(after / before - 1) > 1e-6, parameter.name


@pytest.mark.parametrize(
    ("name", "solve", "given"),
    [
        ("parallel_routes", "separation_nm", {"turn_angle_deg": 70}),
        ("parallel_routes", "spacing_nm", {"separation_nm": 9}),
        ("vor_routes", "separation_nm", {}),
        ("vor_routes", "spacing_nm", {"separation_nm": 12.5}),
        ("special_use_airspace", "separation_nm", {"turn_angle_deg": 70}),
        ("route_containment", "route_width_nm", {}),
        ("route_containment", "distance_nm", {}),
    ],
)
def test_the_default_search_finds_where_risk_meets_the_target(name, solve, given):
    given = ONE_POINT[name] | given
    limit = riskcore.limit(name, solve, tls=5e-9, **given)
    assert limit.status == "solved"
    failing, safe = riskcore.risk(name, **given, **{solve: [limit.value - 0.01, limit.value]})
    assert safe <= 5e-9 < failing


def test_a_second_neighbour_at_a_fixed_distance_can_use_up_the_target():
    given = {"opposite_direction_tracks": 2, "second_separation_nm": 6}
    assert riskcore.limit("parallel_routes", "separation_nm", **given).status == "never_met"
