import numpy as np
import pytest

import riskcore
from riskcore.errors import InputError
from tests.models.circular343.asking import USUAL, at_once, outputs, risk

NAMES = (
    "separation_nm rnp_nm speed_scale_kt speed_limit_kt offset_nm tau_model angle_deg interval_min"
)
LADDER = [0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3]


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


# From a separate prototype of the same equations.
@pytest.mark.parametrize(
    "values, expected, largest_min",
    [
        ((20, 2, 5.5, 75, 0, "mod0", 0, 4), 3.72373e-9, 4.37),
        ((30, 4, 5.5, 75, 0, "mod2", 0, 12), 1.58828e-8, 10.21),
        ((15, 2, 2.5, 50, 0.5, "mod1", 0, 22), 3.76733e-9, 22.78),
        ((20, 4, 2.5, 50, "random", "mod7", 0, 24), 4.63086e-9, 24.42),
        ((20, 2, 5.5, 75, 0, "mod0", 1, 11), 4.294e-9, None),
        ((20, 2, 5.5, 75, 0, "mod0", 5, 14), 3.628e-9, None),
        ((20, 4, 2.5, 50, 0, "mod2", 45, 20), 7.050e-9, None),
        ((15, 2, 2.5, 50, 0, "mod0", 90, 23), 4.205e-9, None),
        ((20, 2, 5.5, 75, 1, "mod0", 2, 12), 5.938e-9, None),
    ],
)
def test_check_values(values, expected, largest_min):
    point = dict(zip(NAMES.split(), values, strict=True))
    assert risk(**point) == close(expected, 1e-3 if point["angle_deg"] else 1e-5)
    if largest_min:
        del point["interval_min"]
        limit = riskcore.limit("longitudinal", "interval_min", **point)
        assert limit.value == pytest.approx(largest_min, abs=0.01)


@pytest.mark.parametrize(
    "separation, interval, printed", [(30, 14, "3.9e-09"), (50, 32, "3.3e-09")]
)
def test_table_3_14_of_the_circular(separation, interval, printed):
    inputs = {"rnp_nm": 4, "onp": "rnp", "speed_scale_kt": 5.82, "speed_limit_kt": 100}
    found = risk(separation_nm=separation, interval_min=interval, pairs_per_hour="1/T", **inputs)
    assert f"{found:.1e}" == printed


# Section 3.15.2 of the circular.
@pytest.mark.parametrize(
    "models, law",
    [
        (["mod0", "mod2"], {4: 0.9025, 10.5: 0.0475, 13.5: 0.05}),
        (["mod4"], {5: 0.9025, 11.5: 0.0475, 14.5: 0.05}),
        (["mod5"], {4: 0.95, 7: 0.05}),
        (["mod6", "mod7"], {4: 0.9025, 7.5: 0.0475, 10.5: 0.0475, 13.5: 0.0025}),
    ],
)
def test_a_discrete_model_weighs_its_windows(models, law):
    one_pair = risk(onp=2, tau_model=[at_once(tau) for tau in law]) @ list(law.values())
    assert risk(onp=2, tau_model=models) == close([one_pair, 4 * one_pair][: len(models)])


def test_mod1_and_mod3_are_a_shifted_gamma():
    (one_pair,) = risk(tau_model=[{"shape": 4, "scale_min": 1, "shift_min": 2}])
    assert risk(tau_model=["mod1", "mod3"]) == close([one_pair, 4 * one_pair])


@pytest.mark.parametrize("angle, tolerance", [(0, 1e-6), (30, 1e-3)])
def test_measured_times_count_equally_with_their_outlier(angle, tolerance):
    times = [*np.random.default_rng(2).lognormal(1, 0.4, 300).round(1).tolist(), 45.0]
    point = {"onp": 0.3, "angle_deg": angle, "interval_min": 6}
    each = risk(tau_model=[at_once(tau) for tau in times], **point)
    assert risk(tau_model={"times_min": times}, **point) == close(each.mean(), tolerance)


@pytest.mark.parametrize("angle", [0, 5])
@pytest.mark.parametrize("interval, share", [(8, 0.4), (20, 1), (30, 1)])
def test_eq_39(angle, interval, share):
    point = {"onp": 4, "angle_deg": angle, "interval_min": interval}
    blend = risk(tau_model=[at_once(0), "mod0"], **point) @ [1 - share, share]
    assert risk(tau_model="eq39", **point) == close(blend * 60 / interval)


@pytest.mark.parametrize("angle", [0, 5])
def test_eq_39_takes_its_limit_at_an_interval_of_0(angle):
    at_zero, nearly = risk(tau_model="eq39", onp=4, angle_deg=angle, interval_min=[0, 1e-4])
    assert at_zero == close(nearly, 1e-3)


def test_one_pair_per_report():
    per_report, one = risk(pairs_per_hour=["1/T", 1], interval_min=[5, 24]).T
    assert per_report == close(one * [12, 2.5])


def test_solving_with_one_pair_per_report_starts_above_0():
    point = USUAL | {"rnp_nm": 2, "onp": "rnp", "pairs_per_hour": "1/T"}
    del point["interval_min"]
    with pytest.raises(InputError, match=r"infinite at interval_min 0.*\{from: 1,"):
        riskcore.limit("longitudinal", "interval_min", **point)
    limit = riskcore.limit("longitudinal", "interval_min", interval_min=range(1, 31), **point)
    safe, unsafe = risk(**point, interval_min=[limit.value, limit.value + 0.01])
    assert safe <= 5e-9 < unsafe


@pytest.mark.parametrize("angle", [0, 1, 60])
def test_the_worst_onp_is_the_largest_of_the_ladder_and_the_rnp(angle):
    grid = {"angle_deg": angle, "offset_nm": [0, 0.5], "interval_min": [0, 10, 30], "rnp_nm": 3.5}
    onps = np.array([*LADDER, 3.5])
    each, worst = risk(onp=onps.tolist(), **grid), outputs(**grid)
    assert (worst["risk"] == each.max(axis=-1)).all()
    assert (worst["governing_onp_nm"] == onps[each.argmax(axis=-1)]).all()


def test_a_ladder_of_ones_own():
    assert risk(onp_ladder_nm=(0.4, 1, 7)) == risk(onp=0.4) > risk(onp="rnp")


def test_random_offsets_are_mixed_before_the_worst_onp_is_taken():
    each = risk(offset_nm=[0, 0.5, 1, 1.5, 2], onp=LADDER[:-1])
    assert risk(offset_nm="random") == close((np.array([5, 8, 6, 4, 2]) / 25 @ each).max())


@pytest.mark.parametrize("angle", [0, 20])
def test_a_flat_histogram_is_the_uniform_law(angle):
    flat = {"edges_nm": [0, 10, 250], "weights": [0.04, 0.96]}
    histogram, uniform = risk(angle_deg=angle, separation_law=[flat, "uniform"])
    assert histogram == close(uniform, 1e-3 if angle else 1e-12)


def test_an_empty_first_bin_raises_the_minimum():
    later = {"edges_nm": [0, 5, 255], "weights": [0, 1]}
    assert risk(separation_law=later) == close(risk(separation_nm=25))


def test_finer_speed_bins_approach_the_continuous_law():
    *binned, continuous = risk(onp=2, speed_bin_kt=[5, 2.5, 1, "none"])
    errors = np.abs(np.array(binned) / continuous - 1)
    assert errors[0] > 3 * errors[1] > 9 * errors[2] > 0


@pytest.mark.parametrize(
    "given, message",
    [
        ({"speed_limit_kt": 250}, "more than half of speed_kt"),
        ({"speed_bin_kt": 20, "speed_limit_kt": 10}, "give a smaller bin"),
        ({"angle_deg": 91}, "from 0 to 90"),
        ({"tau_model": {"times_min": []}}, "one or more times_min"),
        ({"tau_model": {"times_min": [4, 7], "weights": [0.9, 0.2]}}, "sum to 1.1"),
        ({"tau_model": {"times_min": [4, 7], "weights": [1]}}, "one for each time"),
        ({"tau_model": {"times_min": [4, 7], "weights": [1.5, -0.5]}}, "from 0 to 1"),
        ({"tau_model": {"shape": 0, "scale_min": 1}}, "shape is out of range"),
        ({"separation_law": {"edges_nm": [10, 0], "weights": [1]}}, "above the last"),
        ({"separation_law": {"edges_nm": [-5, 5], "weights": [1]}}, "count from the minimum"),
    ],
)
def test_bad_input_gets_its_remedy(given, message):
    with pytest.raises(InputError, match=message):
        risk(**given)
