"""`angle_deg: {worst: [low, high]}` against scans of the band."""

import numpy as np
import pytest

import riskcore
from riskcore.errors import InputError
from tests.models.calls import on_grid
from tests.models.circular343.asking import USUAL, at_once, outputs, risk

BAND = {"worst": [1, 90]}
TWO_TIMES = {"times_min": [9, 12], "weights": [0.8, 0.2]}


@pytest.mark.parametrize(
    "case",
    [
        {"onp": 2},
        {"onp": 4, "speed_scale_kt": 2.5, "speed_limit_kt": 50},
        {"onp": 0.05, "offset_nm": 2, "interval_min": 5},
        {"onp": 0.05, "offset_nm": 2, "separation_nm": 5, "tau_model": TWO_TIMES},
        {"onp": 0.1, "offset_nm": 5, "speed_bin_kt": 10, "tau_model": at_once(12)},
        {"onp": 0.3, "offset_nm": 1, "overtake_speed_kt": 30, "tau_model": at_once(12)},
    ],
    ids=str,
)
def test_it_is_the_largest_of_a_dense_scan(case):
    angles_deg = np.geomspace(1, 90, 300)
    scan = risk(angle_deg=angles_deg.tolist(), **case)
    found = outputs(angle_deg=BAND, **case)
    assert 0.999 < found["risk"] / scan.max() < 1.02
    assert risk(angle_deg=float(found["governing_angle_deg"]), **case) == found["risk"]


def test_the_narrow_peak_of_an_offset_sets_the_limit():
    case = USUAL | {"rnp_nm": 2, "offset_nm": 2, "tau_model": "mod2"}
    listed = risk(**case | {"interval_min": 6.9}, angle_deg=[1, 2, 5, 10, 20, 45, 70, 90])
    assert listed.max() < 5e-9
    found = outputs(**case | {"interval_min": [4.91, 4.93]}, angle_deg=BAND)
    assert found["risk"][0] < 5e-9 < found["risk"][1]
    assert found["governing_angle_deg"] == pytest.approx(1.3, abs=0.1)


def test_the_angle_is_that_of_the_governing_onp():
    case = {"rnp_nm": 4, "offset_nm": 2, "interval_min": [0, 20], "tau_model": at_once(10)}
    found = outputs(angle_deg=BAND, onp_ladder_nm=[[0.1, 1]], **case)
    each = outputs(angle_deg=BAND, onp=[0.1, 1, 4], **case)
    winner = each["risk"].argmax(axis=1)
    assert len(set(winner)) == 2
    for name in "risk", "governing_angle_deg":
        assert found[name].ravel().tolist() == each[name][[0, 1], winner].tolist()


@pytest.mark.parametrize("band, end", [([2, 7.3], 2), ([60, 90], 90)])
def test_a_band_may_be_worst_at_its_very_end(band, end):
    case = {"onp": 0.3 if end == 2 else 7, "separation_nm": 20 if end == 2 else 50}
    found = outputs(angle_deg={"worst": band}, **case)
    assert found["governing_angle_deg"] == end
    assert found["risk"] == risk(angle_deg=end, **case)


@pytest.mark.parametrize("intersection", ["circular", "averaged", "worst"])
def test_a_point_does_not_depend_on_its_batch(intersection):
    angles = [0, 30, {"worst": [5, 90]}, {"worst": [10, 11]}]
    case = {"onp": 1, "intersection": intersection, "tau_model": at_once(6)}
    batch = outputs(angle_deg=angles, offset_nm=[0, 1], **case)
    assert batch["governing_angle_deg"][0, :2].tolist() == [0, 30]
    for row, column in np.ndindex(2, 4):
        alone = outputs(angle_deg=angles[column], offset_nm=row, **case)
        assert all(alone[name] == batch[name][row, column] for name in alone)


def test_a_time_based_minimum_has_one_worst_angle_for_all_speeds():
    case = {"separation_min": 5, "rnp_nm": 4, "onp": 4, "speed_limit_kt": 100, "interval_min": 14}
    case |= {"tau_model": at_once(4)}
    scan = on_grid("time_based", angle_deg=np.linspace(5, 90, 18).tolist(), **case)["risk"]
    found = on_grid("time_based", angle_deg={"worst": [5, 90]}, **case)["risk"]
    assert 0.999 < found / scan.max() < 1.02


@pytest.mark.parametrize(
    "band", [[0, 90], [90, 1], [5, 5], [1, 91], [1], [1, 5, 90], "1-90", ["a", 90]], ids=str
)
def test_a_band_needs_two_rising_angles(band):
    with pytest.raises(InputError, match=r"angle_deg: worst: give two rising angles"):
        riskcore.risk("longitudinal", **USUAL, rnp_nm=2, angle_deg={"worst": band})
