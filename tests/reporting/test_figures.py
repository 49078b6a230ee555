import warnings
from xml.etree import ElementTree

import numpy as np
import pytest
import xarray
from matplotlib.figure import Figure

from riskcore.reporting.figures import canvas
from riskcore.reporting.figures.automatic import automatic_figures
from riskcore.reporting.figures.curves import curves_picture
from riskcore.reporting.figures.scatter import scatter_picture
from riskcore.study.layout import FigureLayout
from riskcore.study.study import parse_study
from tests.reporting.results import AIRSPACE, HOSTILE, HOSTILE_STUDY, OCEANIC, compute


@pytest.fixture(autouse=True)
def drawn(monkeypatch):
    """The matplotlib figures behind the pictures. A warning would reach the user, so it fails."""
    figures: list[Figure] = []
    encode = canvas.encode
    monkeypatch.setattr(canvas, "encode", lambda f, kind: figures.append(f) or encode(f, kind))
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        yield figures


def draw(study, out, **layout):
    name, sweep = next(iter(study.sweeps.items()))
    return curves_picture("f", None, FigureLayout.read({"sweep": name} | layout).view(sweep), out)


def texts(picture):
    return [node.text for node in ElementTree.fromstring(picture.svg).findall(".//{*}text")]


@pytest.mark.parametrize(
    ("study", "expected"),
    [
        (OCEANIC, ["limit-by-separation_nm", "risk-by-interval_min", "risk-by-separation_nm"]),
        (
            OCEANIC + "    onp: [0.1, 0.5, 1]\n    angle_deg: [1, 5, 90]",
            ["limit-by-separation_nm", "risk-by-interval_min", "risk-by-onp", "risk-by-angle_deg"],
        ),
        (AIRSPACE, ["risk-by-separation_nm"]),
        ("sweeps: {s: {model: route_containment, distance_nm: 4}}", []),
        (
            "sweeps: {s: {model: route_containment, distance_nm: 4, radar: [yes, no]}}",
            ["risk-by-radar"],
        ),
    ],
)
def test_the_figures_that_a_sweep_gets(study, expected):
    (sweep,) = parse_study(study).sweeps.values()
    assert list(automatic_figures(sweep)) == [f"{sweep.name}.{name}" for name in expected]


def test_risk_curves_are_the_archived_values_beside_the_tls(tmp_path, drawn):
    picture = draw(compute(OCEANIC, tmp_path), tmp_path, x="interval_min")
    (axes,) = drawn[0].axes
    *curves, tls = axes.lines
    risk = xarray.load_dataset(tmp_path / "oceanic/risk.nc").risk
    expected = risk.sel(rnp_nm=4, offset_nm="0", tau_model="mod2")
    np.testing.assert_array_equal([line.get_ydata() for line in curves], expected)
    assert set(tls.get_ydata()) == {5e-9}
    assert axes.get_yscale() == "log"
    assert axes.get_ylim()[0] < 5e-9 < expected.max() < axes.get_ylim()[1]
    assert {"Reporting interval (min)", "Risk (per flight hour)", "30 NM"} <= set(texts(picture))
    for held in ("RNP = 4 NM", "offset = 0 NM", "intervention model = mod2", "off the scale"):
        assert held in picture.note


def test_limits_beyond_the_range_are_marked_at_its_ends(tmp_path, drawn):
    picture = draw(compute(OCEANIC, tmp_path), tmp_path, x="separation_nm")
    marks = {(line.get_marker(), *line.get_xydata()[0]) for line in drawn[0].axes[0].lines[3:]}
    assert marks == {("x", 15, 0), ("^", 60, 30)}
    assert {"never met", "met throughout", "Offset", "random"} <= set(texts(picture))


def test_missing_points_are_counted_even_if_none_is_left(tmp_path):
    study = compute(AIRSPACE, tmp_path)
    for quantity in ("risk", "penetration_probability"):
        layout = {"x": "separation_nm", "select": {"turns_per_hour": 50}, "quantity": quantity}
        assert "8 of 8 points have no value" in draw(study, tmp_path, **layout).note


def test_a_risk_of_zero_can_be_drawn(tmp_path):
    study = compute("sweeps: {s: {model: special_use_airspace, separation_nm: [40, 50]}}", tmp_path)
    assert xarray.load_dataset(tmp_path / "s/risk.nc").risk.max() == 0
    assert "off the scale" in draw(study, tmp_path, x="separation_nm").note


def test_a_users_text_is_neither_mathematics_nor_markup(tmp_path):
    study = compute(HOSTILE_STUDY, tmp_path)
    view = study.figures["named"].view(study.sweeps["own"])
    picture = curves_picture("named", HOSTILE, view, tmp_path)
    assert HOSTILE in " ".join(texts(picture))
    assert any(text.startswith("_www") for text in texts(picture))
    assert b"<script" not in picture.svg
    assert picture == curves_picture("named", HOSTILE, view, tmp_path)
    assert "Intervention model" in texts(draw(study, tmp_path, x="tau_model"))


def test_a_scatter_counts_what_a_log_scale_cannot_show(drawn):
    series = {"label": "a", "printed": [1e-300, 0, 1e-3, 1], "computed": [2e-300, 1, 1e-3, None]}
    scatter = {"name": "../a", "title": "A", "unit": "h", "log": True, "series": [series]}
    picture = scatter_picture(scatter)
    assert drawn[0].axes[0].lines[0].get_xydata().tolist() == [[1e-300, 2e-300], [1e-3, 1e-3]]
    assert picture.note.endswith("below the scale: 2.")
    assert picture.file.count("/") == 1
    assert {"Printed (h)", "Computed (h)"} <= set(texts(picture))
