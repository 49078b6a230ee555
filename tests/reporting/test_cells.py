import itertools
import tracemalloc

import netCDF4
import numpy as np
import pytest
import xarray
from hypothesis import given, settings
from hypothesis import strategies as st

from riskcore.engine import computations
from riskcore.engine.solving.solver import Status
from riskcore.reporting.cells import read_cells
from riskcore.study.layout import TableLayout
from tests.reporting.results import compute

AXES = {
    "separation_nm": [1, 2, 3, 4, 6],
    "turn_angle_deg": [0, 15, 45, 70],
    "turns_per_hour": [1, 2, 5, 50],
}


def compute_in_chunks(text, out, points):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(computations, "MAX_BLOCK_POINTS", points)
        return next(iter(compute(text, out).sweeps.values()))


@pytest.fixture(scope="module")
def chunked(tmp_path_factory):
    out = tmp_path_factory.mktemp("chunked")
    sweep = compute_in_chunks(
        f"sweeps: {{s: {{model: special_use_airspace, <<: {AXES}}}}}", out, points=6
    )
    dataset = xarray.load_dataset(out / "s/risk.nc")
    assert np.prod(dataset.risk.encoding["chunksizes"]) <= 6
    assert dataset.risk.isnull().any()
    return sweep, out, dataset


@given(st.data())
def test_any_layout_agrees_with_xarray_on_the_whole_array(chunked, data):
    sweep, out, dataset = chunked
    select, bands = {}, {}
    for name, values in AXES.items():
        subsets = st.lists(st.sampled_from(values), min_size=1, unique=True)
        kind = data.draw(st.sampled_from(["whole", "held", "listed", "banded"]))
        if kind == "banded":
            bands[name] = data.draw(st.dictionaries(st.sampled_from("abc"), subsets, min_size=1))
        elif kind != "whole":
            select[name] = data.draw(st.sampled_from(values) if kind == "held" else subsets)
    held = {name: value for name, value in select.items() if not isinstance(value, list)}
    across = data.draw(st.permutations([name for name in AXES if name not in held]))[:2]
    view = TableLayout.read({"select": select, "bands": bands, "across": across}).view(sweep)

    cells = read_cells(view, out).ravel()
    places = itertools.product(*view.axes.values())
    for cell, entries in zip(cells, places, strict=True):
        members = {
            name: bands[name][entry.label] if name in bands else float(entry.label)
            for name, entry in zip(view.axes, entries, strict=True)
        }
        expected = dataset.risk.sel(held | members).values.max()
        np.testing.assert_equal(cell["value"], expected)
        assert (cell["reason"] > 0) == np.isnan(expected)


def test_another_output_is_taken_where_risk_is_highest(chunked):
    sweep, out, dataset = chunked
    select = {"turn_angle_deg": 15, "turns_per_hour": 1}
    layout = {"select": select, "bands": {"separation_nm": {"all": [3, 4, 6]}}}
    view = TableLayout.read(layout | {"quantity": "mean_distance_nm"}).view(sweep)
    nearest = dataset.mean_distance_nm.sel(separation_nm=3, **select).item()
    assert read_cells(view, out)["value"].tolist() == [nearest]


def test_a_band_over_a_whole_grid_holds_only_a_chunk_in_memory(tmp_path):
    sweep = compute_in_chunks(
        "sweeps: {s: {model: route_containment, distance_nm: {from: 1, to: 10, step: 0.01},"
        " speed_kt: {from: 101, to: 600, step: 1}}}",
        tmp_path,
        points=10_000,
    )
    bands = {
        "distance_nm": {"a": {"from": 1, "to": 10}},
        "speed_kt": {"b": {"from": 101, "to": 600}},
    }
    view = TableLayout.read({"bands": bands}).view(sweep)
    tracemalloc.start()
    worst = read_cells(view, tmp_path)["value"].item()
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert worst == xarray.load_dataset(tmp_path / "s/risk.nc").risk.max()
    assert peak_bytes < sweep.size * 8 / 3


@pytest.fixture(scope="module", params=["distance_nm", "speed_kt"])
def solved(request, tmp_path_factory):
    """Limits to overwrite, of a parameter whose safe end is high or low, from 1 to 9."""
    out = tmp_path_factory.mktemp("solved")
    rest = {"distance_nm": "speed_kt: 300", "speed_kt": "distance_nm: 4"}[request.param]
    sweep = f"model: route_containment, {request.param}: [1, 9], {rest}, solve: {request.param}"
    study = compute(f"sweeps: {{s: {{{sweep}, tls: [1e-3, 1e-4, 1e-5]}}}}", out)
    return study.sweeps["s"], out


@settings(max_examples=40, deadline=None)
@given(st.lists(st.tuples(st.integers(1, 9), st.integers(1, 9)), min_size=3, max_size=3))
def test_a_band_meets_the_tls_only_where_all_its_members_do(solved, stretches):
    """Each member meets it from one whole number to another, counted from the safe end."""
    sweep, out = solved
    is_upwards = sweep.solve == "speed_kt"

    def archived(start, end):
        low, high = (start, end) if is_upwards else (10 - end, 10 - start)
        if start > end:
            return np.nan, Status.NEVER_MET, np.nan, np.nan
        if start > 1:
            return np.nan, Status.WINDOW, low, high
        status = Status.MET_THROUGHOUT if end == 9 else Status.SOLVED
        return high if is_upwards else low, status, np.nan, np.nan

    names = ("limit", "status", "window_from", "window_to")
    with netCDF4.Dataset(out / "s/limits.nc", "a") as file:
        for name, values in zip(
            names, zip(*itertools.starmap(archived, stretches), strict=True), strict=True
        ):
            file[name][:] = values
    view = TableLayout.read({"bands": {"tls": {"all": [1e-3, 1e-4, 1e-5]}}}).view(sweep)
    (cell,) = read_cells(view, out)[["value", *names[1:]]].tolist()
    starts, ends = zip(*stretches, strict=True)
    np.testing.assert_equal(cell, archived(max(starts), min(ends)))
