import json

import numpy as np
import pytest
import xarray as xr

from riskcore.engine import computations
from tests.commands import BIN, run_command
from tests.engine.archives import FLAGGED, GRID, POINT, RICH, write


@pytest.fixture(scope="module")
def archived(tmp_path_factory):
    return write(GRID, tmp_path_factory.mktemp("grid"))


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
    write(RICH, tmp_path / "rich")
    files = [*archived.glob("*.nc"), *tmp_path.glob("*/*.nc")]
    report = run_command(BIN / "compliance-checker", "-t", "cf:1.11", "-c", "strict", *files).stdout
    assert report.count("All tests passed!") == len(files) == 8


def test_an_impossible_point_is_missing_with_its_reason(tmp_path):
    risk = xr.load_dataset(write(FLAGGED, tmp_path) / "risk.nc")
    assert np.isnan(risk.risk.sel({"method": "as_published", "separation_nm": 5}))
    np.testing.assert_array_equal(risk.reason != 0, risk.risk.isnull())


def test_values_do_not_depend_on_the_blocks(archived, tmp_path, monkeypatch):
    monkeypatch.setattr(computations, "MAX_BLOCK_POINTS", 40)
    write(GRID, tmp_path)
    for name in ("risk.nc", "limits.nc"):
        assert xr.load_dataset(tmp_path / name).equals(xr.load_dataset(archived / name))
