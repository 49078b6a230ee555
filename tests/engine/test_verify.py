import json
import shutil
from dataclasses import replace

import netCDF4
import numpy as np
import pytest
import xarray as xr

import riskcore
from riskcore.cli.verify import findings
from riskcore.engine import computations
from riskcore.engine.clusters.workers import Workers
from riskcore.engine.results import wording
from riskcore.engine.results.provenance import FORMAT_VERSION
from riskcore.engine.verify import verify
from riskcore.errors import InputError
from riskcore.models import registry
from tests.engine.archives import FIXTURES, FLAGGED, POINT, RICH, write

KINDS = ("risk", "limits", "uncertainty")


def check(path, **options):
    return verify(path, Workers(), **options)


def said(outcome):
    return "\n".join(findings(outcome))


@pytest.fixture(scope="module")
def archived(tmp_path_factory):
    folder = write(RICH, tmp_path_factory.mktemp("rich"))
    keys = dict(RICH)
    riskcore.sweep(keys.pop("model"), **keys).to_netcdf(folder / "dataset.nc")
    return folder


@pytest.fixture
def altered(archived, tmp_path):
    """Verify a file of `archived`, or any other, after some edits in place."""

    def alter(name, *edits):
        path = shutil.copy(archived / name, tmp_path / "altered.nc")
        with netCDF4.Dataset(path, "a") as file:
            for edit in edits:
                edit(file)
        return check(path)

    return alter


@pytest.fixture
def copied(archived, tmp_path):
    """Verify what xarray saves of a file of `archived`."""

    def copy(name, change=lambda data: data, **options):
        change(xr.load_dataset(archived / name)).to_netcdf(tmp_path / "copy.nc", **options)
        return check(tmp_path / "copy.nc")

    return copy


def attribute(variable, key, value):
    return lambda file: (file[variable] if variable else file).setncattr(key, value)


def replacing(key, old, new):
    def edit(file):
        assert old in file.getncattr(key)
        file.setncattr(key, file.getncattr(key).replace(old, new))

    return edit


def scaled(variable, index, factor):
    def edit(file):
        file[variable][index] = file[variable][index] * factor

    return edit


OTHER_CODE = attribute(None, "code_fingerprint", "0" * 64)


@pytest.mark.parametrize("name", [*KINDS, "dataset"])
def test_a_file_is_reproduced_exactly_with_nothing_to_note(archived, name):
    outcome = check(archived / f"{name}.nc")
    assert outcome.agrees
    assert outcome.same_code
    assert outcome.points_checked == outcome.points_in_file > 0
    assert {difference.largest for difference in outcome.differences.values()} == {0}
    assert outcome.differences.keys() == set(xr.load_dataset(archived / f"{name}.nc"))
    assert not outcome.notes + outcome.omissions
    assert "Cannot be checked: date_created" in said(outcome)


def test_a_sample_and_a_single_point(archived, tmp_path):
    assert check(archived / "risk.nc", sample=5, seed=1).points_checked == 5
    assert check(write(POINT, tmp_path) / "risk.nc").agrees


@pytest.mark.parametrize("factor", [1.001, np.nan, 0, np.inf])
def test_one_altered_value_is_found(altered, factor):
    outcome = altered("risk.nc", scaled("risk", (0, 1, 2), factor))
    assert not outcome.agrees
    assert outcome.differences["risk"].where == "method=sound, case=océan, separation_nm=11"


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("uncertainty.nc", scaled("limit", (0, 1, 0, 2), 0.99)),
        ("uncertainty.nc", scaled("total_effect", (0, 1, 0, 1), 0.99)),
        ("uncertainty.nc", scaled("mean_risk_error", (0, 1, 0, 1), 0.5)),
        ("dataset.nc", scaled("limit", (0, 1, 0), 1.01)),
        ("dataset.nc", scaled("limit_quantile", (0, 1, 0, 0), 1.01)),
        ("dataset.nc", lambda file: file["limit_reason"].__setitem__((0, 1, 0), 1)),
    ],
)
def test_every_part_is_recomputed(altered, name, edit):
    assert not altered(name, edit).numbers_agree


@pytest.mark.parametrize(("factor", "unsafe"), [(0.9, 1), (1.1, 0)])
def test_a_wrong_limit_fails_on_either_side_and_an_unsafe_one_is_named(altered, factor, unsafe):
    outcome = altered("limits.nc", OTHER_CODE, scaled("limit", (0, 1, 0), factor))
    assert not outcome.agrees
    assert outcome.unsafe_limits.count == unsafe


def relabel_and_drop_from_the_record(file):
    parameters = json.loads(file.parameters)
    del parameters["aircraft_width_nm"]
    file.parameters = json.dumps(parameters)
    file["aircraft_width_nm"].assignValue(0.5)


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("aircraft_width_nm", relabel_and_drop_from_the_record),
        ("parameters", relabel_and_drop_from_the_record),
        ("parameters", replacing("parameters", '{"model"', '{"spacing_nm": 1, "model"')),
        ("spacing_nm", lambda file: file["spacing_nm"].assignValue(1)),
        ("spacing_nm", lambda file: file.renameVariable("spacing_nm", "other")),
        ("spacing_nm", attribute("spacing_nm", "long_name", "Wingspan")),
        ("spacing_nm", attribute("spacing_nm", "add_offset", 0.0)),
        ("own_rnp", scaled("own_rnp", 0, 0.5)),
        ("tls", scaled("tls", ..., 0.1)),
        ("tls", attribute(None, "tls", 1e-9)),
        ("status", attribute("status", "flag_values", np.int8([3, 2, 1, 0]))),
        ("status", attribute("status", "flag_meanings", "never_met solved met_throughout window")),
        ("reason", attribute("reason", "comment", "Of no concern")),
        ("limit", attribute("limit", "units", "km")),
        ("limit", attribute("limit", "missing_value", 9.0)),
        ("limit", attribute("limit", "valid_max", 9.0)),
        ("limit", lambda file: file["limit"].delncattr("long_name")),
        (
            "limit",
            lambda file: file["limit"].setncattr(
                "long_name", file["limit"].long_name.replace("Smallest", "Largest")
            ),
        ),
        ("title", attribute(None, "title", "Approved limits")),
        ("solve", attribute(None, "solve", "spacing_nm")),
        ("source", attribute(None, "source", "ICAO")),
        ("study", replacing("study", '"own_rnp": 1.0', '"own_rnp": 2.0')),
        ("study", replacing("study", '"spacing_nm": 5.0', '"spacing_nm": 2.0')),
        ("study", attribute(None, "study", "approved")),
        ("format_version", attribute(None, "format_version", 0)),
    ],
)
def test_an_altered_description_is_found_behind_a_forged_fingerprint(altered, name, edit):
    outcome = altered("limits.nc", edit, OTHER_CODE)
    assert name in outcome.contradictions
    assert not outcome.agrees


@pytest.mark.parametrize(
    "edit",
    [
        lambda file: file.createVariable("approved_limit", "f8"),
        lambda file: file.createGroup("approved"),
        lambda file: file.renameVariable("status", "other"),
        attribute(None, "comment", "Approved"),
        attribute(None, "format_version", 1),
    ],
)
def test_what_riskcore_does_not_write_is_found(altered, edit):
    outcome = altered("limits.nc", edit, OTHER_CODE)
    assert outcome.additions
    assert not outcome.agrees


def test_a_removed_caution_fails_or_is_shown(altered):
    edit = attribute(None, "cautions", "All is well")
    assert altered("limits.nc", edit).contradictions == ["cautions"]
    text = said(altered("limits.nc", edit, OTHER_CODE))
    assert "lacks this caution: `method: as_published`" in text
    assert "Not vouched for" in text


@pytest.mark.parametrize("name", ["limits.nc", "dataset.nc"])
@pytest.mark.parametrize(
    ("change", "options"),
    [
        (lambda data: data, {"engine": "netcdf4"}),
        (lambda data: data, {"engine": "h5netcdf"}),
        (lambda data: data.drop_encoding(), {"engine": "h5netcdf"}),
        (lambda data: data.drop_encoding(), {"format": "NETCDF3_64BIT"}),
        (lambda data: data.transpose().sortby("case", ascending=False).sortby("method"), {}),
    ],
)
def test_an_honest_copy_passes(copied, name, change, options):
    outcome = copied(name, change, **options)
    assert outcome.agrees, said(outcome)
    assert not outcome.notes + outcome.omissions


@pytest.mark.parametrize(
    ("name", "cut"),
    [
        ("risk.nc", lambda data: data.sel(separation_nm=[14, 8])),
        ("risk.nc", lambda data: data.sel(case="océan")),
        ("limits.nc", lambda data: data.isel(method=0, case=1, tls=0)),
        ("limits.nc", lambda data: data.isel(tls=[1]).expand_dims("spacing_nm")),
        ("uncertainty.nc", lambda data: data.sel(quantile=0.95, separation_nm=[8, 14])),
        ("dataset.nc", lambda data: data[["limit"]]),
        ("dataset.nc", lambda data: data[["risk"]]),
    ],
)
def test_a_correct_subset_is_told_from_a_wrong_number(copied, name, cut, monkeypatch):
    monkeypatch.setattr(computations, "MAX_BLOCK_POINTS", 6)
    outcome = copied(name, lambda data: cut(data).drop_encoding())
    assert said(outcome).endswith("The file agrees, as a subset."), said(outcome)

    def spoil(data):
        part = cut(data).drop_encoding()
        first = next(iter(part))
        return part.assign({first: part[first].copy(data=part[first].values * 1.01)})

    assert "Its numbers differ" in said(copied(name, spoil))


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.isel(tls=0, drop=True),
        lambda data: data.isel(tls=[0, 0]),
        lambda data: data.isel(tls=[]),
        lambda data: data.isel(tls=0).assign_coords(tls=data.tls[1].variable),
        lambda data: data.assign(limit=data.limit.isel(tls=1, drop=True)),
        lambda data: data.assign(limit=data.limit.astype(str)),
        lambda data: data.drop_vars(list(data)),
    ],
)
def test_a_copy_that_loses_track_of_its_points_fails(copied, change):
    assert not copied("limits.nc", lambda data: change(data).drop_encoding()).agrees


def test_a_study_with_a_file_of_cases_and_keys_left_out(altered, tmp_path):
    study = "sweeps:\n  sweep: {model: parallel_routes, method: [sound, as_published], %s}"
    keys = "opposite_direction_tracks: 1, separation_nm: [5, 8, 11, 14], cases: gone.csv"
    assert altered("risk.nc", attribute(None, "study", study % keys)).agrees
    wrong = attribute(None, "study", study % f"{keys}, spacing_nm: 20")
    assert altered("risk.nc", wrong).contradictions == ["study"]


def test_what_cannot_be_read_is_refused(altered, tmp_path):
    with pytest.raises(InputError, match="upgrade"):
        altered("risk.nc", attribute(None, "format_version", FORMAT_VERSION + 1))
    xr.Dataset({"risk": 1.0}).to_netcdf(tmp_path / "foreign.nc")
    (tmp_path / "text.nc").write_text("not NetCDF")
    for name, message in [("foreign", "not a riskcore"), ("text", "NetCDF")]:
        with pytest.raises(InputError, match=message):
            check(tmp_path / f"{name}.nc")


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_files_of_every_format_version_still_verify(version):
    files = sorted((FIXTURES / str(version)).glob("*.nc"))
    assert files
    for path in files:
        assert xr.load_dataset(path).format_version == version
        outcome = check(path)
        assert said(outcome).endswith("The file agrees."), said(outcome)


def test_a_window_that_format_1_missed_is_a_note():
    outcome = check(FIXTURES / "1/window_limits.nc")
    assert outcome.agrees
    assert "'never met' for 'only from 7.275 to 26.852' at rnp_nm=7" in said(outcome)


PASSED_OVER = FIXTURES / "1/unsafe/passed_over_limits.nc"


@pytest.mark.parametrize(
    ("path", "example"),
    [
        (PASSED_OVER, "'from 15.051' for 'from 18.563'"),
        (FIXTURES / "1/unsafe/throughout_limits.nc", "'from 18, the end of the search' for"),
    ],
)
def test_a_failure_that_format_1_passed_over_is_in_the_verdict(path, example):
    outcome = check(path)
    *_, verdict = findings(outcome)
    assert outcome.agrees
    assert "is UNSAFE" in verdict
    assert example in verdict
    assert "agrees" not in verdict


@pytest.mark.parametrize("limit", [15.0, 15.06, 16.15, 1.0])
def test_an_unsafe_limit_that_format_1_would_not_give_fails(altered, limit):
    assert not altered(PASSED_OVER, lambda file: file["limit"].assignValue(limit)).numbers_agree


def test_format_2_has_no_excuse_for_passing_over_a_failure(altered):
    assert not altered(PASSED_OVER, attribute(None, "format_version", 2)).numbers_agree


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("risk", attribute("risk", "long_name", "Accidents per year")),
        ("risk", attribute("risk", "missing_value", 1e-5)),
        ("rnp_nm", lambda file: file["rnp_nm"].assignValue(10)),
        ("parameters", replacing("parameters", '"speed_kt": 480.0, ', "")),
    ],
)
def test_format_1_is_checked_as_closely(altered, name, edit):
    assert altered(FIXTURES / "1/longitudinal_risk.nc", edit).contradictions == [name]


def test_a_file_outlives_new_wording_defaults_and_parameters(tmp_path, monkeypatch):
    study = json.dumps({"sweeps": {"sweep": FLAGGED}})
    path = write(FLAGGED, tmp_path, study) / "limits.nc"
    with netCDF4.Dataset(path, "a") as file:
        OTHER_CODE(file)
    model = registry.get_model("parallel_routes")
    later = [replace(p, meaning=f"{p.meaning}!") for p in model.parameters]
    later = [replace(p, default=300.0) if p.name == "ground_speed_kt" else p for p in later]
    later.append(replace(model.parameter("spacing_nm"), name="added_nm", earlier=7.0))
    reasons = {flag: f"{message}!" for flag, message in model.reasons.items()}
    changed = replace(model, parameters=tuple(later), reasons=reasons | {"added": "new"})
    monkeypatch.setattr(f"{registry.MODULES[model.name]}.MODEL", changed)
    outcome = check(path)
    assert outcome.agrees, said(outcome)
    assert "taken as added_nm=7" in said(outcome)


def test_todays_wording_is_on_record():
    assert wording.RECORD.read_text() == wording.extended_record(), "run `make docs`"
