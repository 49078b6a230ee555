import warnings
from xml.etree import ElementTree

import numpy as np
import pytest
import xarray
from matplotlib.figure import Figure

from riskcore.reporting.figures import canvas
from riskcore.reporting.figures.automatic import automatic_layouts, automatic_views
from riskcore.reporting.figures.curves import curves_picture
from riskcore.reporting.figures.maps import map_picture
from riskcore.reporting.figures.scatter import scatter_picture
from riskcore.reporting.figures.uncertainty import uncertainty_pictures
from riskcore.study.layout import FigureLayout, TableLayout
from riskcore.study.study import parse_study
from tests.reporting.results import AIRSPACE, HOSTILE, HOSTILE_STUDY, OCEANIC, SAFETY_CASE, compute

MAP = "risk-by-separation_nm-and-interval_min"


@pytest.fixture(autouse=True)
def drawn(monkeypatch):
    """The matplotlib figures behind the pictures. A warning would reach the user, so it fails."""
    figures: list[Figure] = []
    encode = canvas.encode
    monkeypatch.setattr(canvas, "encode", lambda f, *rest: figures.append(f) or encode(f, *rest))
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
        (OCEANIC, [MAP, "limit-by-separation_nm", "risk-by-interval_min", "risk-by-separation_nm"]),
        (
            OCEANIC + "    onp: [0.1, 0.5, 1]\n    angle_deg: [1, 5, 90]",
            [
                MAP,
                "limit-by-separation_nm",
                "risk-by-interval_min",
                "risk-by-onp",
                "risk-by-angle_deg",
            ],
        ),
        (AIRSPACE, ["risk-by-separation_nm-and-turn_angle_deg", "risk-by-separation_nm"]),
        ("sweeps: {s: {model: route_containment, distance_nm: 4}}", []),
        (
            "sweeps: {s: {model: route_containment, distance_nm: 4, radar: [yes, no]}}",
            ["risk-by-radar"],
        ),
    ],
)
def test_the_figures_that_a_sweep_gets(study, expected):
    (sweep,) = parse_study(study).sweeps.values()
    assert list(automatic_layouts(sweep)) == [f"{sweep.name}.{name}" for name in expected]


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


def test_a_line_that_leaps_over_the_tls_is_said_to_flatter(tmp_path):
    sweep = "{model: special_use_airspace, separation_nm: [2, 3.2, 3.4, 9]}"
    study = compute(f"sweeps: {{s: {sweep}}}", tmp_path)
    for chosen, flatters in (([2, 9], True), ([2, 3.2, 3.4, 9], False)):
        picture = draw(study, tmp_path, x="separation_nm", select={"separation_nm": chosen})
        assert ("may flatter" in picture.note) == flatters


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


def test_an_automatic_figure_moves_to_a_slice_that_shows_something_or_is_left_out(tmp_path):
    def held_rnps(separations, rnps):
        text = OCEANIC.replace("[15, 30, 60]", separations).replace("[2, 4]", rnps)
        sweep = compute(text, tmp_path).sweeps["oceanic"]
        views = automatic_views(sweep, tmp_path, [])
        return {name.partition(".")[2]: view.held["rnp_nm"].label for name, view in views}

    # At the usual slice, the middle RNP, neither separation ever meets the TLS.
    shown = held_rnps("[18, 20]", "[2, 8, 10]")
    assert shown[MAP] == shown["limit-by-separation_nm"] == "2"
    assert held_rnps("[5, 6]", "[8, 10]").keys() == {"risk-by-interval_min"}


def test_automatic_figures_keep_to_the_first_key_table(safety_case):
    sweep = parse_study(SAFETY_CASE).sweeps["fleet"]
    hint = TableLayout.read({"select": {"case": "not assigned", "rnp_nm": 2}}).view(sweep)
    _, view = next(automatic_views(sweep, safety_case, [hint]))
    assert [entry.label for entry in view.held.values()] == ["2", "not assigned"]


def test_a_maps_contour_passes_through_the_solved_limits(tmp_path, drawn):
    text = OCEANIC.replace("[15, 30, 60]", "[20, 25, 30]").replace("step: 5", "step: 1")
    sweep = compute(text, tmp_path).sweeps["oceanic"]
    view = FigureLayout(sweep="oceanic", x="separation_nm", y="interval_min").view(sweep)
    picture = map_picture("m", None, view, tmp_path)
    limits = xarray.load_dataset(tmp_path / "oceanic/limits.nc").limit
    limits = limits.sel(rnp_nm=4, offset_nm="0", tau_model="mod2")
    (axes,) = drawn[0].axes
    x, y = axes.collections[1].get_paths()[0].vertices.T
    np.testing.assert_allclose(np.interp([20, 25, 30], np.sort(x), np.sort(y)), limits, atol=0.05)
    np.testing.assert_array_equal(axes.lines[-1].get_ydata(), limits)
    assert {"2.7", "10.2", "TLS 5e-9"} <= set(texts(picture))


def test_a_window_is_a_bar_and_a_caution_is_mentioned(safety_case, drawn):
    study = parse_study(SAFETY_CASE)
    select = {"tls": 5e-9, "rnp_nm": 7, "case": "Mach assigned"}
    assert "no value" not in draw(study, safety_case, x="separation_nm", select=select).note
    segments = np.concatenate(drawn[0].axes[0].collections[0].get_segments()[1:2])
    np.testing.assert_allclose(segments, [[30, 7.27], [30, 26.85]], atol=0.01)
    view = FigureLayout(sweep="laws", x="interval_min").view(study.sweeps["laws"])
    assert "Cautions apply" in curves_picture("f", None, view, safety_case).note


def test_the_band_and_the_ranked_bars_are_the_archived_uncertainty(safety_case, drawn):
    _, ranked = uncertainty_pictures(parse_study(SAFETY_CASE).sweeps["doubt"], safety_case, [])
    archived = xarray.load_dataset(safety_case / "doubt/uncertainty.nc")
    taken_at = ", ".join(f"{value:g}" for value in archived.effect_at.values)
    assert f"Taken at reporting interval = {taken_at} min" in ranked.note
    curves, bars = (figure.axes[0] for figure in drawn)
    outline = curves.collections[1].get_paths()[0].vertices
    expected = archived.risk_quantile.sel(separation_nm=30, interval_min=10, quantile=[0.05, 0.95])
    np.testing.assert_array_equal(np.unique(outline[outline[:, 0] == 10, 1]), expected)
    assert [tick.get_text() for tick in bars.get_yticklabels()] == ["Speed scale", "Pairs per hour"]
    effects = archived.total_effect.sel(parameter=["speed_scale_kt", "pairs_per_hour"])
    np.testing.assert_array_equal([bar.get_width() for bar in bars.patches], effects.values.ravel())


@pytest.mark.parametrize(
    ("radar", "names"), [("no", ["effects"]), ("[yes, no]", ["by-radar", "effects"])]
)
def test_uncertainty_is_drawn_where_nothing_is_solved(tmp_path, radar, names):
    sweep = f"model: route_containment, distance_nm: 4, radar: {radar}, tls: [1e-3, 1e-5]"
    uncertain = "samples: 64, uncertain: {speed_kt: {uniform: [200, 400]}}"
    study = compute(f"sweeps: {{s: {{{sweep}, {uncertain}}}}}", tmp_path)
    pictures = uncertainty_pictures(study.sweeps["s"], tmp_path, [])
    assert [picture.name for picture in pictures] == [f"s.uncertainty-{name}" for name in names]
