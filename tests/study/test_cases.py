import numpy as np
import pandas as pd
import pytest
import xarray as xr

import riskcore
from riskcore.engine.archive import limits_archive, risk_archive
from riskcore.engine.clusters.workers import Workers
from riskcore.engine.results.provenance import recorded_sweep
from riskcore.study.study import load_study
from riskcore.study.sweep import read_sweep

CASES = {
    "Mach assigned": {"speed_scale_kt": 2.5, "speed_limit_kt": 50},
    "non assigné": {"speed_scale_kt": 5.5, "speed_limit_kt": 75},
}
REST = {"separation_nm": [15, 20], "rnp_nm": 2, "solve": "interval_min"}
STUDY = """sweeps:
  a: {model: longitudinal, separation_nm: 20, rnp_nm: 2, interval_min: 5, cases: c.csv}
"""
HEADER = "case,speed_scale_kt,speed_limit_kt\n"
CLEAN = HEADER + "Mach assigned,2.5,50\nnon assigné,5.5,75\n"


def read(cases, **keys):
    return read_sweep("a", {"model": "longitudinal", "cases": cases} | REST | keys)


def from_file(folder, content):
    (folder / "c.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    (folder / "study.yaml").write_text(STUDY)
    return load_study(folder / "study.yaml").sweeps["a"].definition()["cases"]


def test_each_case_and_target_gives_what_it_gives_alone():
    together = riskcore.sweep("longitudinal", cases=CASES, tls=[5e-9, 1e-9], **REST)
    assert together.risk.dims == ("separation_nm", "case", "interval_min")
    assert together.limit.dims == ("separation_nm", "case", "tls")
    assert together.speed_limit_kt.sel(case="Mach assigned") == 50
    for name, settings in CASES.items():
        for tls in (5e-9, 1e-9):
            alone = riskcore.sweep("longitudinal", tls=tls, **settings, **REST)
            np.testing.assert_array_equal(together.risk.sel(case=name), alone.risk)
            np.testing.assert_array_equal(together.limit.sel(case=name, tls=tls), alone.limit)
    limit = together.limit.sel(case="non assigné", separation_nm=20, tls=5e-9)
    assert limit == pytest.approx(2.783, abs=1e-3)


def test_files_hold_the_cases_and_a_new_case_or_target_costs_only_itself(tmp_path):
    def write(sweep):
        archives = (risk_archive(sweep, tmp_path), limits_archive(sweep, tmp_path))
        return [xr.load_dataset(a.write(Workers(), tmp_path / "store")) for a in archives]

    write(read(CASES))
    more = {"fast": {"speed_scale_kt": 4, "speed_limit_kt": 60}} | CASES
    sweep = read(more, tls=[5e-9, 1e-9])
    risk, limits = write(sweep)
    assert (risk.points_computed, limits.points_reused) == (2 * 31, 2 * 2)
    in_memory = riskcore.sweep("longitudinal", cases=more, tls=[5e-9, 1e-9], **REST)
    xr.testing.assert_equal(limits.limit, in_memory.limit)
    assert recorded_sweep(limits.attrs) == sweep


def test_what_a_case_leaves_out_comes_from_the_sweep_or_the_default():
    cases = {"base": "", "offset": {"offset_nm": 1, "speed_scale_kt": 2.5}}
    settings = read(cases, speed_scale_kt=5.5, speed_limit_kt=75).case_settings
    assert settings == {"speed_scale_kt": (5.5, 2.5), "offset_nm": (0, 1)}


def test_a_model_checks_each_case_apart():
    slow = {"speed_kt": 120, "speed_limit_kt": 50}
    cases = {"slow": slow, "fast": {"speed_kt": 480, "speed_limit_kt": 100}}
    assert read(cases, speed_scale_kt=5).size == 2 * 2 * 31
    with pytest.raises(riskcore.InputError, match=r"case 'slow'.*more than half"):
        read(cases | {"slow": slow | {"speed_limit_kt": 100}}, speed_scale_kt=5)


@pytest.mark.parametrize(
    ("cases", "keys", "message"),
    [
        (CASES, {"speed_scale_kt": 3}, "set by the cases and by the sweep"),
        (CASES | {"x": {"speed_scale_kt": 3}}, {}, "case 'x': 'speed_limit_kt' is missing"),
        ({"x": {"speed_scale": 3}}, {}, "did you mean 'speed_scale_kt'"),
        ({"x": {"speed_scale_kt": [3, 4]}}, {}, "several values"),
        ({"x": CASES["Mach assigned"] | {"interval_min": 3}}, {}, "solved for"),
        (["x"], {}, "give each case by name"),
        ({"x": ""}, {}, "no case sets"),
    ],
)
def test_bad_cases_are_refused(cases, keys, message):
    with pytest.raises(riskcore.InputError, match=message):
        read(cases, **keys)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace("2.5", "2,5"),
        CLEAN.replace("2.5", '"2,5"').replace("5.5", '"5,5"'),
        "Our airspaces,,,\n,,,\n" + CLEAN.replace("\n", ",\n") + ",,,\n",
        CLEAN.replace(HEADER, 'Name, "Speed scale (kt)", SPEED_LIMIT_KT\n'),
        CLEAN.replace("case,", ","),
        CLEAN.replace("limit_kt", "limit_kt,Remarks").replace(",50", ',50,"as flown, in 2024"'),
    ],
)
def test_a_file_is_read_as_spreadsheets_save_it(tmp_path, content):
    assert from_file(tmp_path, content) == CASES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("2.5", "2,5"), "line 2: there are more cells"),
        (CLEAN.replace(",75", ""), "line 3: there are fewer cells"),
        (CLEAN.replace("non assigné", "Mach assigned"), "line 3: give this case a name"),
        (CLEAN.replace("limit_kt", "limt"), "did you mean 'speed_limit_kt'"),
        ("case;speed_scale_kt;speed_limit_kt\na;2,5;1.200\n", "1.200 is ambiguous"),
        (CLEAN.replace("50", '"50,75"'), "50,75 is ambiguous"),
        ("case;speed_scale_kt;speed_limit_kt;onp_ladder_nm\na;2,5;50;1,2\n", "1,2 is ambiguous"),
        (CLEAN + "Total,8,125\n", "looks like a sum"),
        (HEADER, "no case under"),
        ("a,1,2\n", "no row has the headings"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_line(tmp_path, content, message):
    with pytest.raises(riskcore.InputError, match=message):
        from_file(tmp_path, content)


def test_a_data_frame_gives_cases_by_its_index_or_its_column():
    table = pd.DataFrame.from_dict(CASES, orient="index")
    expected = riskcore.sweep("longitudinal", cases=CASES, **REST)
    for cases in (table, table.reset_index(names="case")):
        xr.testing.assert_equal(riskcore.sweep("longitudinal", cases=cases, **REST), expected)
    with pytest.raises(riskcore.InputError, match="a row has no name"):
        riskcore.sweep("longitudinal", cases=table.assign(case=["a", None]), **REST)
    with pytest.raises(riskcore.InputError, match="give each case by name"):
        riskcore.sweep("longitudinal", cases=table.iloc[0], **REST)


def test_numpy_arrays_serve_within_cases_and_distributions():
    def mean_risk(sequence):
        cases = {"a": CASES["Mach assigned"] | {"onp_ladder_nm": sequence([0.05, 1])}}
        uncertain = {"interval_min": {"uniform": sequence([4, 8])}}
        given = {"separation_nm": 20, "rnp_nm": 2, "interval_min": 6, "samples": 64}
        return riskcore.sweep("longitudinal", cases=cases, uncertain=uncertain, **given).mean_risk

    assert mean_risk(np.array) == mean_risk(list)
