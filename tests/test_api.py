"""Expected values are check values from an independent implementation of Circular 343."""

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import riskcore

AIRSPACE = {"rnp_nm": 4, "speed_scale_kt": 5.5, "speed_limit_kt": 75}
TOO_CLOSE = {
    "method": "as_published",
    "radar": True,
    "own_rnp": 2,
    "other_rnp": 2,
    "spacing_nm": 5,
    "opposite_direction_tracks": 1,
}


def test_risk_at_a_point_and_over_arrays():
    point = riskcore.risk("longitudinal", separation_nm=30, interval_min=12, **AIRSPACE)
    assert point == pytest.approx(1.58828e-8, rel=1e-5)
    table = riskcore.risk(
        "longitudinal",
        separation_nm=np.array([[20], [30]]),
        interval_min=range(10, 13),
        offset_nm=["random", 0.5, 0],
        **AIRSPACE,
    )
    assert table.shape == (2, 3)
    assert table[1, 2] == point


def test_a_limit_is_safe_and_tight():
    limit = riskcore.limit("longitudinal", "interval_min", separation_nm=30, **AIRSPACE)
    assert (limit.status, round(limit.value, 2)) == ("solved", 10.21)
    intervals = [limit.value, limit.value + 0.001]
    at, beyond = riskcore.risk("longitudinal", separation_nm=30, interval_min=intervals, **AIRSPACE)
    assert at <= 5e-9 < beyond
    inverse = riskcore.limit("longitudinal", "separation_nm", interval_min=limit.value, **AIRSPACE)
    assert inverse.value == pytest.approx(30, abs=0.003)


def test_a_sweep_is_a_labelled_dataset():
    result = riskcore.sweep(
        "longitudinal", separation_nm=(10, 30), solve="interval_min", **AIRSPACE
    )
    assert result.risk.dims == ("separation_nm", "interval_min")
    assert result.status.values.tolist() == [1, 0]
    assert result.limit.sel(separation_nm=30) == pytest.approx(10.21, abs=0.006)


def test_impossible_geometry_is_refused_at_a_point_and_missing_in_an_array():
    with pytest.raises(riskcore.InputError, match="6 NM"):
        riskcore.risk("parallel_routes", separation_nm=5, **TOO_CLOSE)
    risks = riskcore.risk("parallel_routes", separation_nm=[5, 8], **TOO_CLOSE)
    assert np.isnan(risks).tolist() == [True, False]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"separation_nm": [20, 30], "interval_min": [1, 2, 3]}, "do not broadcast"),
        ({"separation_nm": [20, np.nan], "interval_min": 1}, "not a finite number"),
        ({"separation_nm": [], "interval_min": 1}, "empty"),
        ({"separation": 20, "interval_min": 1}, "did you mean 'separation_nm'"),
    ],
)
def test_bad_arguments_are_refused(given, message):
    with pytest.raises(riskcore.InputError, match=message):
        riskcore.risk("longitudinal", **given, **AIRSPACE)


def test_only_the_usual_range_is_cut_back_to_possible_geometry():
    sharp_turn = {
        "radar": "yes",
        "changeover_nm": 30,
        "same_direction_tracks": 1,
        "turn_angle_deg": 70,
        "turns_per_hour": 2,
    }

    def limit(**separation):
        return riskcore.limit("vor_routes", "separation_nm", **sharp_turn, **separation)

    assert limit().status == "solved"
    assert limit().value == limit(separation_nm=[6, 20]).value
    skipped, *others = limit().cautions
    assert "at 40, the safe end of `separation_nm`, it is not" in skipped
    assert tuple(others) == limit(separation_nm=[6, 20]).cautions
    with pytest.raises(riskcore.InputError, match="safe end"):
        limit(separation_nm=[6, 40])


def risk_of(**given):
    return riskcore.risk("longitudinal", **AIRSPACE | given)


def test_data_arrays_are_paired_by_label():
    labels = {"route": ["north", "south"], "season": ["winter", "summer"]}
    separation = xr.DataArray([[20, 30], [25, 40]], labels)
    interval = xr.DataArray([[4, 8], [12, 16]], labels)
    expected = risk_of(separation_nm=separation.values, interval_min=interval.values)
    for rearranged in (interval, interval.T, interval[::-1]):
        result = risk_of(separation_nm=separation, interval_min=rearranged)
        xr.testing.assert_equal(result, xr.DataArray(expected, labels))
    grid = risk_of(separation_nm=separation[:, 0].drop_vars("season"), interval_min=interval[0])
    assert grid.sel(route="north", season="summer") == risk_of(separation_nm=20, interval_min=8)
    with pytest.raises(riskcore.InputError, match="south"):
        risk_of(separation_nm=separation, interval_min=interval[:1])
    with pytest.raises(riskcore.InputError, match="ambiguous"):
        risk_of(separation_nm=separation, interval_min=interval.T, offset_nm=[0, 1])


def test_pandas_is_paired_by_label():
    separation = pd.Series([20, 30], pd.Index(["north", "south"], name="route"))
    interval = pd.Series({"south": 12, "north": 4})
    result = risk_of(separation_nm=separation, interval_min=interval)
    expected = risk_of(separation_nm=[20, 30], interval_min=[4, 12])
    pd.testing.assert_series_equal(result, pd.Series(expected, separation.index))
    assert risk_of(separation_nm=separation, interval_min=[4, 12]).equals(result)
    with pytest.raises(riskcore.InputError, match="ambiguous"):  # in which one's order?
        risk_of(separation_nm=separation, interval_min=interval, offset_nm=[1, 0])
    table = pd.DataFrame([[20, 30], [25, 40]], ["a", "b"], ["x", "y"])
    result = risk_of(separation_nm=table, interval_min=table.iloc[::-1, ::-1] / 2)
    assert result.loc["a", "y"] == risk_of(separation_nm=30, interval_min=15)


def test_masked_values_stay_masked():
    separation = np.ma.masked_array([-999, 30], [True, False])
    result = risk_of(separation_nm=separation, interval_min=[[4], [12]])
    assert result.mask.tolist() == [[True, False]] * 2
    assert np.isnan(result.data[0, 0])
    assert result[1, 1] == risk_of(separation_nm=30, interval_min=12)
    assert risk_of(separation_nm=separation[:1], interval_min=4).mask.all()


def test_sweeps_run_side_by_side_in_threads():
    def limit(separation_nm):
        keys = AIRSPACE | {"separation_nm": [separation_nm], "solve": "interval_min"}
        return riskcore.sweep("longitudinal", **keys).limit.item()

    separations = list(range(24, 32))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(limit, separations)) == list(map(limit, separations))


def test_a_sweep_runs_on_a_users_client_and_leaves_it_open():
    from distributed import Client

    keys = AIRSPACE | {"separation_nm": [20, 30], "solve": "interval_min"}
    with Client(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as client:
        remote = riskcore.sweep("longitudinal", client=client, **keys)
        assert client.run(lambda dask_worker: dask_worker.state.executed_count).popitem()[1] >= 2
    xr.testing.assert_equal(remote, riskcore.sweep("longitudinal", **keys))


def test_a_study_runs_from_python_and_gives_what_a_sweep_gives(tmp_path):
    keys = AIRSPACE | {"separation_nm": [20, 30], "solve": "interval_min", "tls": [1e-9, 5e-9]}
    keys |= {"uncertain": {"pairs_per_hour": {"uniform": [1, 6]}}, "samples": 64}
    study = tmp_path / "study.yaml"
    study.write_text(json.dumps({"sweeps": {"a": keys | {"model": "longitudinal"}}}))
    results = riskcore.run(str(study), tmp_path / "out")
    assert list(results) == ["a"]
    xr.testing.assert_equal(results["a"], riskcore.sweep("longitudinal", **keys))
    assert (tmp_path / "out/report.html").exists()
    with pytest.raises(riskcore.InputError, match="cannot read"):
        riskcore.run(tmp_path / "absent.yaml", tmp_path / "out")
