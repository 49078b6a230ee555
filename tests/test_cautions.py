"""A caution that a model declares reaches every form of the answer, once."""

import json

import pytest
import xarray as xr

import riskcore
from riskcore.engine.archive import limits_archive, risk_archive, uncertainty_archive
from riskcore.engine.clusters.workers import Workers
from riskcore.study.sweep import read_sweep
from tests.commands import riskcore as command

ORDINARY = {"separation_nm": 20, "rnp_nm": 2, "speed_scale_kt": 5.5, "speed_limit_kt": 75}
OWN_LAW = {"times_min": [4, 10.5, 13.5], "weights": [0.9025, 0.0475, 0.05]}
DOUBTFUL = ORDINARY | {"tau_model": OWN_LAW}
MARK = "With your own"


def sweep(**keys):
    raw = {"model": "longitudinal", "solve": "interval_min"}
    return read_sweep("a", raw | ORDINARY | keys)


def test_an_ordinary_question_has_none(recwarn):
    assert riskcore.limit("longitudinal", "interval_min", **ORDINARY).cautions == ()
    riskcore.risk("longitudinal", interval_min=4, **ORDINARY)
    assert not recwarn


def test_python_results_carry_it():
    (text,) = riskcore.limit("longitudinal", "interval_min", **DOUBTFUL).cautions
    assert MARK in text
    assert riskcore.sweep("longitudinal", solve="interval_min", **DOUBTFUL).cautions == text
    with pytest.warns(riskcore.CautionWarning, match=MARK) as warned:
        risk = riskcore.risk("longitudinal", interval_min=xr.DataArray([4, 8]), **DOUBTFUL)
    assert (len(warned), risk.cautions) == (1, text)


@pytest.mark.parametrize(
    "words", [("solve", "longitudinal", "interval_min"), ("risk", "longitudinal", "interval_min=4")]
)
def test_a_question_prints_it(words):
    settings = [f"{key}={json.dumps(value)}" for key, value in DOUBTFUL.items()]
    assert command(*words, *settings).stdout.count(MARK) == 1
    (text,) = json.loads(command(*words, *settings, "--json").stdout)["cautions"]
    assert MARK in text


def test_a_run_carries_it_into_its_output_and_its_files(tmp_path):
    keys = {"model": "longitudinal", "solve": "interval_min"} | DOUBTFUL | {"rnp_nm": [2, 4]}
    (tmp_path / "study.yaml").write_text(json.dumps({"sweeps": {"a": keys}}))
    done = command("run", tmp_path / "study.yaml", "--out", tmp_path)
    assert (done.stdout + done.stderr).count(MARK) == 1
    assert (tmp_path / "a/table.md").read_text().count(MARK) == 1
    assert MARK in (tmp_path / "report.html").read_text()
    for name in ("risk.nc", "limits.nc"):
        assert xr.load_dataset(tmp_path / "a" / name).cautions.count(MARK) == 1


def test_a_part_of_a_sweep_has_only_its_own():
    cases = {"usual": {"tau_model": "mod2"}, "own": {"tau_model": OWN_LAW}}
    both = sweep(cases=cases, pairs_per_hour=["model", 4])
    (text,) = both.cautions()
    assert both.cautions({"case": [0]}) == both.cautions({"pairs_per_hour": [1]}) == []
    (region,) = both.caution_regions()
    assert (region.text, region.axes) == (text, ("case", "pairs_per_hour"))
    assert region.holds.tolist() == [[False, False], [True, False]]


def test_a_key_is_in_vain_only_if_it_serves_no_point():
    histogram = {"edges_nm": [0, 10, 250], "weights": [0.04, 0.96]}
    assert sweep(separation_span_nm=100, separation_law=["uniform", histogram]).cautions() == []
    (text,) = sweep(separation_span_nm=100, separation_law=histogram).cautions()
    assert text.startswith("`separation_span_nm` has no effect")
    assert "separation_span_nm" in sweep(separation_law=histogram).idle_parameters()
    solved = sweep(solve="rnp_nm", rnp_nm=[1, 4], onp=1, interval_min=4).cautions()
    assert any(text.endswith("Solve for another parameter.") for text in solved)


def test_a_band_of_cases_is_a_band_of_the_angles_that_they_set():
    angles = sweep(cases={"slight": {"angle_deg": 5}, "wide": {"angle_deg": 45}}, offset_nm=2)
    (added,) = set(angles.cautions(banded=["case"])) - set(angles.cautions())
    assert "narrow angle" in added


def test_a_key_that_serves_only_the_samples_is_not_in_vain():
    assert "has no effect" in sweep(intersection="worst").cautions()[0]
    sampled = sweep(intersection="worst", uncertain={"angle_deg": {"uniform": [0, 10]}})
    assert sampled.cautions() == []
    assert "intersection" not in sampled.idle_parameters()


def test_files_verify_whose_cautions_depend_on_what_is_solved_or_sampled(tmp_path):
    doubt = {"uncertain": {"angle_deg": {"uniform": [0, 10]}}, "samples": 64, "speed_kt": 400}
    both = sweep(solve="rnp_nm", rnp_nm=[1, 4], onp=1, interval_min=4, **doubt)
    for archive in (risk_archive, limits_archive, uncertainty_archive):
        done = command("verify", archive(both, tmp_path).write(Workers()))
        assert "caution" not in done.stdout, done.stdout
