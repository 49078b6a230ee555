import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, interpolate, optimize

from riskcore.errors import InputError
from tests.models.calls import on_grid
from tests.models.circular343 import direct

FIVE_MINUTES = {"separation_min": 5, "rnp_nm": 10, "speed_limit_kt": 100, "tau_model": "mod0"}


def risk(**given):
    return on_grid("time_based", **{**FIVE_MINUTES, **given})["risk"]


def direct_risk(minimum_min, onp, mixture, limit_kt, window_min):
    """Eq. 20 and 21 by Simpson's rule in V, Ts and t, with fW by numerical convolution."""
    length, scale = 0.038153, onp / np.log(20)

    def g(x):
        return np.exp(-np.abs(x) / scale) * (1 + np.abs(x) / scale) / (4 * scale)

    v = np.linspace(-limit_kt, limit_kt, 401)
    masses = 0
    for scale_kt, share in mixture.items():
        one = np.exp(-np.abs(v) / scale_kt)
        one[[0, -1]] /= 2
        masses += share * np.convolve(one, one) / one.sum() ** 2
    w = np.linspace(-2 * limit_kt, 2 * limit_kt, masses.size)
    rate = 2 * np.abs(w) / (np.pi * length) + 1.5 / (2 * 0.0104)

    # The risk of a pair that starts s apart, tabulated, then averaged over s = V Ts.
    s = np.arange(7 * minimum_min, 7 * minimum_min + 130, 0.5)
    t = np.linspace(0, window_min / 60, 81)
    by_s = [integrate.simpson(g(x - w[:, None] * t), x=t) @ (rate * masses) for x in s]
    log_risk = interpolate.CubicSpline(s, np.log(by_s))
    speed, gap_min = np.linspace(420, 540, 41), minimum_min + np.linspace(0, 31.25, 2001)
    start = speed[:, None] * gap_min / 60
    values = np.where(start < s[-1], np.exp(log_risk(np.minimum(start, s[-1]))), 0)
    mean = integrate.simpson(integrate.simpson(values, x=gap_min), x=speed) / (31.25 * 120)
    lateral = integrate.quad(g, -length, length)[0] / (2 * length)
    return 2 * 0.55 * np.pi * length**2 * lateral * mean


@pytest.mark.parametrize(
    ("law", "mixture", "onp", "limit_kt"),
    [("laplace", {5.82: 1}, 10, 100), ("eq17", {3.3: 0.86, 12.9: 0.14}, 4, 50)],
)
def test_agrees_with_direct_integration(law, mixture, onp, limit_kt):
    tau = {"times_min": [7]}
    computed = risk(speed_law=law, onp=onp, speed_limit_kt=limit_kt, tau_model=tau, interval_min=18)
    assert computed == pytest.approx(direct_risk(5, onp, mixture, limit_kt, 25), rel=1e-3, abs=0)


@pytest.mark.parametrize(("onp", "scale_kt", "limit_kt"), [(0.05, 2.5, 50), (0.3, 12, 30)])
def test_is_the_mean_of_the_distance_based_risk(onp, scale_kt, limit_kt):
    given = {"rnp_nm": 4, "onp": onp, "speed_scale_kt": scale_kt, "speed_limit_kt": limit_kt}
    given |= {"tau_model": "mod2", "interval_min": 26}
    speed = np.linspace(420, 540, 401)
    # Pairs at the far end of the span add nothing, so the span only divides the risk.
    at_250 = on_grid("longitudinal", separation_nm=list(speed * 5 / 60), **given)["risk"]
    expected = integrate.simpson(at_250 * 480 / speed, x=speed) / 120
    assert risk(**given) == pytest.approx(expected, rel=1e-5, abs=0)


TWO_BINS = {"edges_min": [0, 0.5, 8], "weights": [0.02, 0.98]}
HISTOGRAM = {"edges_min": [0, 0.25, 1.5, 8], "weights": [0.01, 0.39, 0.6]}


@pytest.mark.parametrize(
    "given, nodes, tolerance",
    [
        ({"separation_law": HISTOGRAM}, 8, 1e-6),
        ({"separation_law": HISTOGRAM, "overtake_speed_kt": 60, "speed_scale_kt": 2.5}, 16, 1e-6),
        ({"angle_deg": 45, "separation_law": TWO_BINS, "speed_limit_kt": 60}, 3, 1.5e-3),
    ],
)
def test_agrees_with_eq_2_integrated_at_each_nominal_speed(given, nodes, tolerance):
    given = {"onp": 2, "speed_scale_kt": 5.82, "speed_limit_kt": 100, "interval_min": 18} | given
    given |= {"tau_model": {"times_min": [7]}}
    law = given["separation_law"]

    def at(speed_kt):
        in_nm = {"edges_nm": np.array(law["edges_min"]) * speed_kt / 60, "weights": law["weights"]}
        converted = {"speed_kt": speed_kt, "separation_nm": speed_kt / 20, "separation_law": in_nm}
        return direct.direct_risk(**given | converted)

    expected = integrate.fixed_quad(np.vectorize(at, [float]), 420, 540, n=nodes)[0] / 120
    assert risk(separation_min=3, **given) == pytest.approx(expected, rel=tolerance, abs=0)


def test_an_offset_can_put_a_step_in_the_middle_of_the_speeds():
    """Below 470 kt, the leader does not reach the shifted intersection within the window."""
    given = {"onp": 0.05, "speed_scale_kt": 1, "angle_deg": 3.66, "offset_nm": 2, "rnp_nm": 2}
    given |= {"tau_model": {"times_min": [4]}, "interval_min": 1, "overtake_speed_kt": 150}
    speeds = np.linspace(420, 540, 121)
    each = [risk(slowest_speed_kt=v, fastest_speed_kt=v, separation_min=1, **given) for v in speeds]
    assert each[0] < each[-1] / 100
    expected = integrate.simpson(each, x=speeds) / 120
    assert risk(separation_min=1, **given) == pytest.approx(expected, rel=1.5e-3, abs=0)


def test_a_flat_histogram_is_the_uniform_law():
    flat = {"edges_min": [0, 1, 20], "weights": [0.05, 0.95]}
    laws = {"separation_law": [flat, "uniform"], "separation_span_min": 20}
    histogram, uniform = risk(interval_min=14, **laws)
    assert histogram == pytest.approx(uniform, rel=1e-12, abs=0)


def test_check_values_of_a_separate_prototype():
    def limit(**given):
        return optimize.brentq(
            lambda t: np.log(risk(interval_min=t, **given) / 5e-9), 5, 25, xtol=0.01
        )

    assert risk(interval_min=14) == pytest.approx(5.061e-9, rel=2e-4, abs=0)
    crossing = risk(interval_min=14, onp=10, tau_model="mod2", angle_deg=45)
    assert crossing == pytest.approx(7.037e-8, rel=1e-3, abs=0)
    assert limit() == pytest.approx(13.9, abs=0.06)
    assert limit(speed_law="eq17", speed_limit_kt=50) == pytest.approx(12.7, abs=0.06)


def test_a_point_is_the_same_alone_as_in_a_grid():
    axes = {
        "rnp_nm": [0.1, 0.4],
        "speed_law": ["laplace", "eq17"],
        "offset_nm": [0, "random"],
        "tau_model": ["mod1", "mod2", "eq39"],
        "interval_min": [0, 20],
    }
    grid = on_grid("time_based", **{**FIVE_MINUTES, **axes})
    for index in list(np.ndindex(grid["risk"].shape))[::5]:
        point = {name: values[i] for (name, values), i in zip(axes.items(), index, strict=True)}
        alone = on_grid("time_based", **{**FIVE_MINUTES, **point})
        assert all(alone[name] == grid[name][index] for name in ("risk", "governing_onp_nm"))


@pytest.mark.parametrize(
    "given, message",
    [
        ({"slowest_speed_kt": 540, "fastest_speed_kt": 420}, "swap"),
        ({"slowest_speed_kt": 150, "angle_deg": 45}, "half of slowest_speed_kt 150"),
        ({"separation_law": {"edges_nm": [0, 9], "weights": [1]}}, "edges_min"),
        ({"separation_law": {"edges_min": [-1, 9], "weights": [1]}}, "count from the minimum"),
    ],
)
def test_bad_input_gets_its_remedy(given, message):
    with pytest.raises(InputError, match=message):
        risk(interval_min=14, **given)


@given(minimum=st.floats(0.5, 10), onp=st.floats(0.05, 10), interval=st.floats(0, 40))
def test_more_separation_is_never_riskier(minimum, onp, interval):
    near, far = risk(separation_min=[minimum, minimum + 1], onp=onp, interval_min=interval)
    assert 0 <= far <= near
