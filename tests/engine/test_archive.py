import json
import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

import riskcore
from riskcore.engine import computations
from riskcore.engine.archive import limits_archive, risk_archive
from riskcore.engine.provenance import FORMAT_VERSION
from riskcore.engine.verify import verify
from riskcore.engine.workers import Workers
from riskcore.errors import InputError
from riskcore.study.sweep import read_sweep
from tests.commands import BIN, run_command

FIXTURES = Path(__file__).parent / "formats"
POINT = {
    "model": "longitudinal",
    "separation_nm": 30,
    "rnp_nm": 4,
    "speed_scale_kt": 5.5,
    "speed_limit_kt": 75,
    "interval_min": 12,
}
GRID = POINT | {
    "separation_nm": [30, 10, 20],
    "offset_nm": [0, 0.5, "random"],
    "tau_model": ["mod0", "mod2", {"name": "équipe", "times_min": [4, 7], "weights": [0.9, 0.1]}],
    "interval_min": {"from": 0, "to": 20, "step": 4},
    "solve": "interval_min",
}
FLAGGED = {
    "model": "parallel_routes",
    "method": ["sound", "as_published"],
    "radar": "yes",
    "own_rnp": 2,
    "other_rnp": 2,
    "spacing_nm": 5,
    "opposite_direction_tracks": 1,
    "separation_nm": [5, 8, 10],
    "solve": "separation_nm",
}


def write(raw, folder):
    sweep = read_sweep("sweep", raw)
    risk_archive(sweep, folder).write(Workers())
    if sweep.solve:
        limits_archive(sweep, folder).write(Workers())
    return folder


@pytest.fixture(scope="module")
def archived(tmp_path_factory):
    return write(GRID, tmp_path_factory.mktemp("grid"))


@pytest.fixture
def copy(archived, tmp_path):
    return Path(shutil.copytree(archived, tmp_path / "copy"))


def test_plain_xarray_reads_the_result_and_its_record(archived):
    risk = xr.load_dataset(archived / "risk.nc")
    where = {"tau_model": "mod2", "separation_nm": 30, "offset_nm": "0"}
    assert risk.risk.sel(where | {"interval_min": 12}) == pytest.approx(1.58828e-8, rel=1e-5)
    assert risk.risk.dims == ("separation_nm", "offset_nm", "tau_model", "interval_min")
    assert risk.risk.dtype == np.float64
    assert risk.risk.encoding["zlib"]
    assert risk.tau_model.values.tolist() == ["mod0", "mod2", "équipe"]
    assert (risk.speed_kt.item(), risk.speed_kt.units, risk.onp.item()) == (480, "knot", "worst")
    assert json.loads(risk.parameters)["tau_model"][2]["times_min"] == [4, 7]
    assert json.loads(risk.library_versions)["numpy"] == np.__version__

    limits = xr.load_dataset(archived / "limits.nc")
    assert limits.limit.sel(where) == pytest.approx(10.21, abs=0.006)
    assert limits.status.flag_meanings == "solved never_met met_throughout window"
    assert limits.status.dtype == np.int8
    np.testing.assert_array_equal(limits.status == 1, limits.limit.isnull())
    assert set(limits.limit.values[limits.status.values == 2]) == {20}


def test_every_kind_of_file_passes_the_cf_checker(archived, tmp_path):
    write(POINT, tmp_path / "point")
    write(POINT | {"interval_min": [0, 30], "solve": "interval_min"}, tmp_path / "one_limit")
    write(FLAGGED, tmp_path / "flagged")
    files = [*archived.glob("*.nc"), *tmp_path.glob("*/*.nc")]
    report = run_command(BIN / "compliance-checker", "-t", "cf:1.11", "-c", "strict", *files).stdout
    assert report.count("All tests passed!") == len(files) == 7


def test_an_impossible_point_is_missing_with_its_reason(tmp_path):
    risk = xr.load_dataset(write(FLAGGED, tmp_path) / "risk.nc")
    assert np.isnan(risk.risk.sel({"method": "as_published", "separation_nm": 5}))
    np.testing.assert_array_equal(risk.reason != 0, risk.risk.isnull())


def test_values_do_not_depend_on_the_blocks(archived, tmp_path, monkeypatch):
    monkeypatch.setattr(computations, "MAX_BLOCK_POINTS", 13)
    write(GRID, tmp_path)
    for name in ("risk.nc", "limits.nc"):
        assert xr.load_dataset(tmp_path / name).equals(xr.load_dataset(archived / name))


@pytest.mark.parametrize("name", ["risk.nc", "limits.nc"])
def test_verify_reproduces_a_file(archived, name):
    outcome = verify(archived / name, Workers())
    assert outcome.agrees
    assert outcome.same_code
    assert outcome.points_checked == outcome.points_in_file
    assert {difference.largest for difference in outcome.differences.values()} == {0}
    assert verify(archived / name, Workers(), sample=5, seed=1).points_checked == 5


@pytest.mark.parametrize("factor", [1.001, np.nan, 0, np.inf])
def test_verify_finds_one_altered_value(copy, factor):
    with netCDF4.Dataset(copy / "risk.nc", "a") as dataset:
        dataset["risk"][2, 0, 1, 3] *= factor
    outcome = verify(copy / "risk.nc", Workers())
    assert not outcome.agrees
    where = outcome.differences["risk"].where
    assert where == "separation_nm=30, offset_nm=0, tau_model=mod2, interval_min=12"


@pytest.mark.parametrize(
    ("name", "alter"),
    [
        ("rnp_nm", lambda file: file["rnp_nm"].assignValue(10)),
        ("rnp_nm", lambda file: file.renameVariable("rnp_nm", "other")),
        ("status", lambda file: file.renameVariable("status", "other")),
        ("status", lambda file: file["status"].setncattr("flag_meanings", "never_met solved")),
        ("limit", lambda file: file["limit"].setncattr("units", "hour")),
        ("tls", lambda file: file.setncattr("tls", 1e-9)),
    ],
)
def test_verify_finds_an_altered_description(copy, name, alter):
    with netCDF4.Dataset(copy / "limits.nc", "a") as dataset:
        alter(dataset)
    outcome = verify(copy / "limits.nc", Workers())
    assert outcome.contradictions == [name]
    assert not outcome.agrees


@pytest.mark.parametrize("raw", [GRID, FLAGGED])
def test_verify_checks_the_limits_of_a_dataset_saved_from_a_notebook(raw, tmp_path):
    parameters = dict(raw)
    dataset = riskcore.sweep(parameters.pop("model"), **parameters)
    dataset.to_netcdf(tmp_path / "saved.nc")
    assert verify(tmp_path / "saved.nc", Workers()).agrees
    dataset["limit"] += 1
    dataset.to_netcdf(tmp_path / "altered.nc")
    assert not verify(tmp_path / "altered.nc", Workers()).agrees


def test_verify_refuses_what_it_cannot_read(copy):
    with netCDF4.Dataset(copy / "risk.nc", "a") as dataset:
        dataset.format_version = FORMAT_VERSION + 1
    xr.Dataset({"risk": 1.0}).to_netcdf(copy / "foreign.nc")
    (copy / "text.nc").write_text("not NetCDF")
    for name, message in [("risk", "upgrade"), ("foreign", "not a riskcore"), ("text", "NetCDF")]:
        with pytest.raises(InputError, match=message):
            verify(copy / f"{name}.nc", Workers())


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_files_of_every_format_version_still_verify(version):
    files = sorted((FIXTURES / str(version)).glob("*.nc"))
    assert files
    for path in files:
        assert xr.load_dataset(path).format_version == version
        assert verify(path, Workers()).agrees, path.name
