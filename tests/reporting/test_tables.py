import io

import numpy as np
import pandas as pd
import pytest
import xarray

from riskcore.reporting.tables import files as tables
from tests.reporting.results import (
    AIRSPACE,
    HOSTILE,
    HOSTILE_STUDY,
    OCEANIC,
    OWN_LAW,
    Page,
    csv_rows,
    read,
    table_files,
)

KEY_TABLES = """
tables:
  banded:
    sweep: oceanic
    select: {rnp_nm: 4.0, offset_nm: 0, tau_model: [MOD2]}
    across: tau_model
    bands: {separation_nm: {15-60: {from: 15, to: 60}, 30-60: [30, 60], "60": 60}}
  risk: {sweep: oceanic, quantity: risk, select: {interval_min: 10, rnp_nm: 4, offset_nm: 0}}
"""


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return tmp_path_factory.mktemp("tables")


@pytest.fixture(scope="module")
def oceanic(out):
    return table_files(OCEANIC + KEY_TABLES, out)


def test_a_table_is_laid_out_like_the_circulars(oceanic):
    page = Page.of_markdown(oceanic["oceanic/table.md"])
    assert page.rows[0] == ["Separation (NM)", "RNP (NM)", "Offset (NM)", "mod0", "mod2"]
    assert len(page.rows) == 1 + 3 * 2 * 3
    assert ["15", "4", "0.5", "0.4", "never"] in page.rows
    assert ["30", "4", "0", "12.3", "10.2"] in page.rows
    assert ["60", "2", "random", "≥ 30", "≥ 30"] in page.rows
    for statement in (
        "Maximum reporting interval (min)",
        "5e-9",
        "never: the TLS is met nowhere in the range searched, 0 min to 30 min",
        "≥ 30: the TLS is met throughout",
        "speed scale = 5.5 kt",
        "aircraft height = 0.0104 NM",
    ):
        assert statement in page.text


def test_every_printed_limit_is_just_on_the_safe_side_of_the_archived_one(oceanic, out):
    limits = xarray.load_dataset(out / "oceanic/limits.nc").limit
    frame = pd.read_csv(io.BytesIO(oceanic["oceanic/table.csv"].encode()))
    frame = frame.set_index(["separation_nm", "rnp_nm", "offset_nm"])
    assert frame.size == limits.size
    for (*row, column), text in frame.stack().items():
        limit = limits.loc[(*row, column.removeprefix("interval_min tau_model="))].item()
        if text == "never":
            assert np.isnan(limit)
        else:
            assert 0 <= limit - float(text.removeprefix("≥ ")) < 0.1


def test_a_band_is_as_bad_as_its_worst_member(oceanic):
    page = Page.of_markdown(oceanic["tables/banded.md"])
    assert page.rows[1:] == [["15-60", "never"], ["30-60", "10.2"], ["60", "≥ 30"]]
    assert "“15-60” has 15, 30, 60" in page.text
    assert "Held fixed: RNP = 4 NM" in page.text
    assert csv_rows(oceanic["tables/banded.csv"])[2] == ["4", "0", "band 30-60", "10.2"]


def test_risks_above_the_tls_are_marked_but_stay_numbers_in_the_csv(oceanic, out):
    risk = xarray.load_dataset(out / "oceanic/risk.nc").risk
    risk = risk.sel(interval_min=10, rnp_nm=4, offset_nm="0").values
    rows = Page.of_markdown(oceanic["tables/risk.md"]).rows[1:]
    assert [[text.endswith("†") for text in row[1:]] for row in rows] == (risk > 5e-9).tolist()
    frame = pd.read_csv(io.StringIO(oceanic["tables/risk.csv"]))
    np.testing.assert_allclose(frame.filter(like="risk"), risk, rtol=5e-6)


def test_a_missing_risk_has_its_reason(tmp_path):
    files = table_files(AIRSPACE, tmp_path)
    page = Page.of_markdown(files["airspace/table.md"])
    *_, risk, missing = next(row for row in page.rows if row[:2] == ["4", "15"])
    assert (float(risk) > 0, missing) == (True, "missing (a)")
    assert "(a) Outside the model: the turns take more than the hour" in page.text
    frame = pd.read_csv(io.StringIO(files["airspace/table.csv"]))
    assert frame["risk turns_per_hour=50"].dtype == float
    assert frame["risk turns_per_hour=50"].isna().all()
    assert frame["notes"].iloc[-1] == "turns_fill_hour turns_per_hour=50"


def test_minimum_separations_round_up_and_a_missing_one_spoils_its_band(tmp_path):
    bands = "{turn_angle_deg: {any: [15, 70]}, turns_per_hour: {few: 1, all: [1, 50]}}"
    study = AIRSPACE.replace("[1, 3, 4, 8]", "[4, 8]") + "    solve: separation_nm\n"
    files = table_files(f"{study}tables: {{k: {{sweep: airspace, bands: {bands}}}}}", tmp_path)
    limit = xarray.load_dataset(tmp_path / "airspace/limits.nc").limit.values[1, 0]
    assert limit == 7.351
    rows = Page.of_markdown(files["airspace/table.md"]).rows
    assert rows[1:] == [["15", "≤ 4", "missing (a)"], ["70", "7.4", "missing (a)"]]
    assert Page.of_markdown(files["tables/k.md"]).rows[1:] == [["7.4", "missing (a)"]]


def test_a_limit_that_geometry_sets_says_so(tmp_path):
    study = "tls: 1\nsweeps: {s: {model: parallel_routes, method: as_published, radar: yes, "
    study += "opposite_direction_tracks: 1, separation_nm: [4, 8], solve: separation_nm}}"
    page = Page.of_markdown(table_files(study, tmp_path)["s/table.md"])
    assert page.rows[0] == ["Minimum separation (NM)"]
    assert page.rows[1][0].startswith("6.0 (")
    assert "not by the TLS" in page.text
    assert "fitted polynomial" in page.text
    assert "sound is for a safety case" in page.text


def test_a_search_that_skips_an_impossible_safe_end_says_so(tmp_path):
    study = """
tls: [5e-9, 1e-9]
sweeps:
  s: {model: parallel_routes, radar: yes, opposite_direction_tracks: 1, turns_per_hour: 1,
      turn_angle_deg: [45, 90], solve: separation_nm, table: {across: turn_angle_deg}}
tables:
  gentle: {sweep: s, select: {turn_angle_deg: 45}}
"""
    files = table_files(study, tmp_path)
    assert "which for some it is not at 20 NM" in files["s/table.md"]
    assert "which for some" not in files["tables/gentle.md"]


def test_a_sweep_with_no_axis_has_one_cell(tmp_path):
    files = table_files("sweeps: {s: {model: route_containment, distance_nm: 4}}", tmp_path)
    header, (text,) = csv_rows(files["s/table.csv"])
    assert header == ["risk"]
    risk = xarray.load_dataset(tmp_path / "s/risk.nc").risk.item()
    assert float(text) == pytest.approx(risk, rel=5e-6)


@pytest.mark.parametrize("max_rows", [1, 2, 5, 13])
def test_a_table_that_is_cut_short_says_so(oceanic, tmp_path, monkeypatch, max_rows):
    monkeypatch.setattr(tables, "MAX_ROWS", max_rows)
    files = table_files(OCEANIC, tmp_path)
    page = Page.of_markdown(files["oceanic/table.md"])
    shown = len(page.rows) - 1
    assert max_rows / 2 < shown <= max_rows
    assert page.rows == Page.of_markdown(oceanic["oceanic/table.md"]).rows[: shown + 1]
    notice = f"Only the first {shown} of 18 rows are shown. Every value is in oceanic/limits.nc"
    assert notice in page.text
    assert notice in csv_rows(files["oceanic/table.csv"])[-1][-1]


def test_a_users_text_stays_text(tmp_path):
    files = table_files(HOSTILE_STUDY, tmp_path)
    for stem in ("own/table", "tables/key"):
        page = Page.of_markdown(files[f"{stem}.md"])
        assert page.text.startswith(HOSTILE)
        assert any(HOSTILE in cell for row in page.rows for cell in row)
        assert page.tags.isdisjoint({"script", "em", "a"})
        assert "times_min: [4]" in page.text
        assert not any(
            cell.startswith("=") for row in csv_rows(files[f"{stem}.csv"]) for cell in row
        )


def test_an_ordinary_table_has_no_caution_and_no_idle_assumption(oceanic):
    assert "Caution" not in oceanic["oceanic/table.md"]
    assert "notes" not in csv_rows(oceanic["oceanic/table.csv"])[0]
    assert "intersection" not in oceanic["oceanic/table.md"]


def test_a_caution_stands_once_in_each_table_that_it_concerns(safety_case):
    for stem, count in (("laws/table", 1), ("tables/both", 1), ("tables/usual", 0)):
        assert read(safety_case, f"{stem}.md").count(OWN_LAW) == count
        assert read(safety_case, f"{stem}.csv").count(OWN_LAW) == count


def test_cases_and_targets_are_columns_and_a_window_is_no_limit(safety_case):
    page = Page.of_markdown(read(safety_case, "fleet/table.md"))
    assert page.rows[0][2:4] == ["Mach assigned / 1e-9", "Mach assigned / 5e-9"]
    assert "Case “not assigned”: speed scale = 5.5 kt; speed limit = 75 kt" in page.text
    key = Page.of_markdown(read(safety_case, "tables/mach.md"))
    assert ["30", "7", "only 7.3 to 26.8"] in key.rows
    assert "(TLS) of 5e-9" in key.text
    assert "both ends bind" in key.text


def test_risk_is_marked_against_the_strictest_target_or_the_selected_one(tmp_path):
    study = "tls: [1e-3, 1e-5]\nsweeps: {s: {model: route_containment, distance_nm: 4}}\n"
    files = table_files(study + "tables: {k: {sweep: s, select: {tls: 1e-3}}}", tmp_path)
    assert "1.20e-4†" in files["s/table.md"]
    assert "the strictest target level of safety (TLS) of 1e-5" in files["s/table.md"]
    assert "†" not in files["tables/k.md"]


def test_a_limit_beyond_the_usual_range_is_rounded_like_any_other(tmp_path):
    sweep = "model: vor_routes, changeover_nm: 130, opposite_direction_tracks: 1"
    text = table_files(f"sweeps: {{s: {{{sweep}, solve: separation_nm}}}}", tmp_path)["s/table.md"]
    limit = xarray.load_dataset(tmp_path / "s/limits.nc").limit.item()
    assert limit > 50
    assert Page.of_markdown(text).rows[1] == [f"{np.ceil(limit * 10) / 10:.1f}"]
    assert "1.70710" not in text


def test_the_uncertainty_in_the_tables_is_the_archived_one(safety_case):
    archived = xarray.load_dataset(safety_case / "doubt/uncertainty.nc")
    limits, risks, effects = (
        pd.read_csv(safety_case / f"doubt/uncertainty-{kind}.csv")
        for kind in ("limits", "risk", "effects")
    )
    points = (
        limits[["5% point", "50% point", "95% point"]]
        .replace({"never": "nan", "≥ 20": "20"})
        .astype(float)
    )
    np.testing.assert_allclose(points + 0.005, archived.limit, atol=0.005 + 1e-9)
    assert not (points.to_numpy() > archived.limit.values).any()
    assert points.isna().any(axis=None)
    np.testing.assert_array_equal(limits["Samples never met"], archived.never_met_samples)
    np.testing.assert_allclose(limits["50% ±"].iloc[1], archived.limit_error[1, 1])
    np.testing.assert_allclose(
        risks["Mean risk per flight hour"], archived.mean_risk.values.ravel()
    )
    shortfall = 100 * archived.chance_met.values.ravel() - risks["Chance that the TLS is met %"]
    assert shortfall.between(0, 0.1).all()
    expected = archived.total_effect.sel(parameter="pairs_per_hour")
    np.testing.assert_allclose(effects["Pairs per hour effect"], expected)
    text = read(safety_case, "doubt/table.md")
    assert text.count("## doubt, uncertainty") == 3
    assert "counts as the most restrictive" in text
