import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize

from riskcore.errors import InputError
from tests.models.calls import on_grid

CIRCULAR = {"speed_scale_kt": 6.5, "speed_limit_kt": 100}
LENGTH_NM, HEIGHT_NM = 0.038153, 0.0104


def risk(**given):
    return on_grid("reciprocal", **{**CIRCULAR, **given})["risk"]


def direct_risk(sx, onp, scale_kt, limit_kt, offset, sz, interval_min, fpm, speed_kt):
    """Simpson's rule on even grids in w and t, with fW by numerical convolution."""
    scale = onp / np.log(20)

    def g(x):
        return np.exp(-np.abs(x) / scale) * (1 + np.abs(x) / scale) / (4 * scale)

    v = np.linspace(-limit_kt, limit_kt, 2001)
    masses = np.exp(-np.abs(v) / scale_kt)
    masses[[0, -1]] /= 2
    masses = np.convolve(masses, masses) / masses.sum() ** 2
    w = np.linspace(-2 * limit_kt, 2 * limit_kt, masses.size)[:, None]
    t = np.linspace(0, 2 * sz / fpm / 60, 1201)
    h = np.minimum(np.abs(sz - 60 * fpm * t), 1000)
    pz = np.exp(-0.5978 - 1.908e-3 * h - 2.063e-5 * h**2 + 1.225e-8 * h**3)
    parting = 2 * speed_kt + w
    rate = 2 * parting / (np.pi * LENGTH_NM) + fpm * 60 / 6076.115 / (2 * HEIGHT_NM)
    along = integrate.simpson(g(sx + w * interval_min / 60 + parting * t) * pz * rate, x=t) @ masses
    lateral = integrate.quad(g, offset - LENGTH_NM, offset + LENGTH_NM)[0] / (2 * LENGTH_NM)
    return 2 * np.pi * LENGTH_NM**2 * lateral * along


@pytest.mark.parametrize(
    "case",
    [
        (20, 2, 6.5, 100, 0, 1000, 12, 1000, 300),
        (20, 0.05, 6.5, 100, 0, 1000, 14, 1000, 300),
        (30, 4, 5.5, 75, 1, 2000, 26, 1000, 300),
        (15, 0.3, 12, 50, 0.5, 2000, 20, 2500, 480),
        (10, 10, 2.5, 50, 0, 600, 0, 500, 250),
    ],
)
def test_agrees_with_direct_integration(case):
    names = "separation_nm onp speed_scale_kt speed_limit_kt offset_nm vertical_separation_ft"
    given = dict(
        zip([*names.split(), "interval_min", "climb_rate_fpm", "speed_kt"], case, strict=True)
    )
    assert risk(rnp_nm=10, **given) == pytest.approx(direct_risk(*case), rel=2e-4, abs=0)


def test_a_mixture_agrees_with_direct_integration():
    each = [direct_risk(20, 2, scale_kt, 100, 0, 1000, 12, 1000, 300) for scale_kt in (3.3, 12.9)]
    found = risk(separation_nm=20, rnp_nm=2, onp=2, speed_law="eq17", interval_min=12)
    assert found == pytest.approx(np.dot(each, [0.86, 0.14]), rel=2e-4, abs=0)


def test_check_values_of_a_separate_prototype():
    first = risk(separation_nm=20, rnp_nm=2, interval_min=12)
    second = risk(
        separation_nm=30, rnp_nm=4, offset_nm=1, vertical_separation_ft=2000, interval_min=26
    )
    assert [first, second] == pytest.approx([3.753e-9, 5.525e-9], rel=1e-3, abs=0)


def test_table_3_12():
    printed = {  # ICAO Circular 343, Table 3.12: offsets 0, 0.5 and 1 NM
        (20, 2, 1000): (12.0, 14.1, 14.5),
        (20, 2, 2000): (16.1, 19.7, 20.3),
        (30, 4, 1000): (16.3, 19.6, 19.7),
        (30, 4, 2000): (22.3, 25.5, 26.2),
    }
    differences = []
    for (sx, rnp, sz), row in printed.items():
        for offset, minutes in zip((0, 0.5, 1), row, strict=True):
            cell = {
                "separation_nm": sx,
                "rnp_nm": rnp,
                "vertical_separation_ft": sz,
                "offset_nm": offset,
            }
            limit = optimize.brentq(
                lambda t, cell=cell: np.log(risk(interval_min=t, **cell) / 5e-9), 8, 30, xtol=1e-3
            )
            differences.append(abs(limit - minutes))
    assert sum(difference <= 0.8 for difference in differences) >= 11
    assert max(differences) <= 1.6


def test_a_point_is_the_same_alone_as_in_a_grid():
    axes = {
        "separation_nm": [20, 30],
        "rnp_nm": [0.4, 4],
        "offset_nm": [0, "random"],
        "vertical_separation_ft": [1000, 2000],
        "interval_min": [0, 7, 25],
    }
    grid = on_grid("reciprocal", **CIRCULAR, **axes)
    for index in list(np.ndindex(grid["risk"].shape))[::5]:
        point = {name: values[i] for (name, values), i in zip(axes.items(), index, strict=True)}
        alone = on_grid("reciprocal", **CIRCULAR, **point)
        assert all(alone[name] == grid[name][index] for name in ("risk", "governing_onp_nm"))


def test_one_pair_per_report():
    point = {"separation_nm": 20, "rnp_nm": 2, "pairs_per_hour": [1, "1/T"]}
    once, per_report = risk(interval_min=15, **point)
    assert per_report / once == pytest.approx(4)
    with pytest.raises(InputError, match="infinite at interval_min 0"):
        risk(interval_min=0, **point)


@given(
    onp=st.floats(0.01, 20),
    scale=st.floats(0.1, 50),
    vertical=st.floats(500, 5000),
    climb=st.floats(100, 6000),
    interval=st.floats(0, 120),
)
def test_risk_is_finite_everywhere_in_range(onp, scale, vertical, climb, interval):
    values = risk(
        separation_nm=[1, 20, 500],
        rnp_nm=20,
        onp=onp,
        speed_scale_kt=scale,
        vertical_separation_ft=vertical,
        climb_rate_fpm=climb,
        interval_min=interval,
    )
    assert np.all(np.isfinite(values) & (values >= 0))
    assert values[2] <= values[0]
