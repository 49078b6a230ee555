"""Mixtures of speed scales and overtaking. test_accuracy.py has overtaking against direct.py."""

import numpy as np
import pytest

import riskcore
from riskcore.errors import InputError
from tests.models.calls import on_grid
from tests.models.circular343.asking import USUAL, at_once, risk
from tests.models.circular343.direct import direct_risk

GANDER = {"scales_kt": [3.9, 12.9], "weights": [0.67, 0.33]}  # Table 3.8 of the circular
THIRTY_NM = {"separation_nm": 30, "rnp_nm": 4, "speed_limit_kt": 50}
MINIMA = {
    "longitudinal": {"separation_nm": 20},
    "reciprocal": {"separation_nm": 20},
    "time_based": {"separation_min": 2.5},
}


# From a separate prototype of the same equations.
@pytest.mark.parametrize(
    "given, at_12_min, largest_min",
    [
        ({"speed_law": "eq17", "tau_model": "mod0"}, 1.28004e-7, 7.467),
        ({"speed_scale_kt": 2.5, "overtake_speed_kt": 40}, 1.65871e-8, 9.843),
    ],
)
def test_check_values(given, at_12_min, largest_min):
    point = THIRTY_NM | given
    assert riskcore.risk("longitudinal", interval_min=12, **point) / at_12_min == pytest.approx(
        1, abs=1e-5
    )
    assert riskcore.limit("longitudinal", "interval_min", **point).value == largest_min


@pytest.mark.parametrize("angle, tolerance", [(0, 1e-6), (30, 1.5e-3)])
def test_a_mixture_agrees_with_direct_integration(angle, tolerance):
    point = USUAL | {"onp": 2, "angle_deg": angle, "tau_model": at_once(6)}
    each = [direct_risk(**point | {"speed_scale_kt": scale}) for scale in GANDER["scales_kt"]]
    expected = np.dot(each, GANDER["weights"])
    assert risk(speed_law=GANDER, **point) / expected == pytest.approx(1, abs=tolerance)


@pytest.mark.parametrize("model", MINIMA)
def test_scales_are_mixed_before_the_worst_onp_is_taken(model):
    law = {"scales_kt": [2, 12], "weights": [0.9999, 0.0001]}
    point = MINIMA[model] | {"rnp_nm": 4, "speed_limit_kt": 75, "interval_min": 14}
    point |= {"onp_ladder_nm": (0.05,)}
    each = on_grid(model, speed_scale_kt=law["scales_kt"], onp=[0.05, 4], **point)["risk"]
    assert each.argmax(axis=1).tolist() == [1, 0]  # so the order matters
    mixed = on_grid(model, speed_law=law, **point)["risk"]
    assert mixed / (law["weights"] @ each).max() == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("model", ["longitudinal", "reciprocal"])
@pytest.mark.parametrize("laws", ["laplace", ["eq17", "laplace"]])
def test_one_laplace_law_needs_its_scale(model, laws):
    with pytest.raises(InputError, match=r"'speed_scale_kt' is missing; give a number from 0\.1"):
        on_grid(model, speed_law=laws, interval_min=12, **THIRTY_NM)


@pytest.mark.parametrize(
    "given, message",
    [
        ({"speed_law": {"scales_kt": [], "weights": []}}, "give 1 to 20 scales_kt"),
        ({"speed_law": {"scales_kt": [0, 5], "weights": [0.5, 0.5]}}, "from 0.1 to 50"),
        ({"speed_law": {"scales_kt": [3, 5], "weights": [1]}}, "one for each scale"),
        ({"speed_law": {"scales_kt": [3, 5], "weights": [86, 14]}}, "from 0 to 1"),
        ({"speed_kt": 200, "overtake_speed_kt": -60}, "half of speed_kt 200 with overtake"),
    ],
)
def test_bad_input_gets_its_remedy(given, message):
    with pytest.raises(InputError, match=message):
        risk(**given)


@pytest.mark.parametrize(
    "model, more",
    [
        ("longitudinal", {}),
        ("longitudinal", {"speed_bin_kt": 5}),
        ("longitudinal", {"tau_model": "mod1", "overtake_speed_kt": [0, 30, -5, 0, 0, 12]}),
        ("reciprocal", {}),
        ("time_based", {"overtake_speed_kt": [0, 30, -5, 0, 0, 12]}),
    ],
)
@pytest.mark.filterwarnings("ignore::riskcore.CautionWarning")
def test_no_bit_of_a_sampled_point_depends_on_the_others(model, more):
    rng = np.random.default_rng(4)
    given = MINIMA[model] | more | {"interval_min": 14, "rnp_nm": 0.1}
    given |= {"speed_scale_kt": rng.uniform(2, 8, 6), "speed_limit_kt": rng.uniform(45, 60, 6)}
    for n, together in enumerate(riskcore.risk(model, **given)):
        point = {name: raw[n] if np.ndim(raw) else raw for name, raw in given.items()}
        assert riskcore.risk(model, **point) == together > 0
