"""tables.xlsx, read back with another library."""

import openpyxl
import pytest
import xarray

from riskcore.reporting.tables.workbook import workbook_files
from riskcore.study.study import parse_study
from tests.reporting.results import HOSTILE, OWN_LAW, SAFETY_CASE, compute, render


@pytest.fixture(scope="module")
def workbook(safety_case):
    return openpyxl.load_workbook(safety_case / "tables.xlsx")


def cells(sheet):
    return [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]


def text(sheet):
    return " ".join(str(cell.value) for cell in cells(sheet))


def test_key_tables_come_first_and_only_the_contents_are_selected(workbook):
    assert workbook.sheetnames == [
        "Contents", "both", "usual", "mach", "fleet", "laws", "doubt",
        "doubt limits", "doubt risk", "doubt effects", "Assumptions",
    ]  # fmt: skip
    assert [sheet.title for sheet in workbook if sheet.sheet_view.tabSelected] == ["Contents"]


def test_limits_are_numbers_on_the_safe_side_under_merged_headings(workbook, safety_case):
    sheet = workbook["fleet"]
    top = next(cell.row for cell in cells(sheet) if cell.value == "Separation (NM)")
    merged = {str(box): sheet.cell(box.min_row, box.min_col).value for box in sheet.merged_cells}
    assert merged[f"C{top}:F{top}"] == "Case / TLS"
    assert merged[f"E{top + 1}:F{top + 1}"] == "not assigned"
    archived, seen = xarray.load_dataset(safety_case / "fleet/limits.nc"), set()
    for separation, rnp, *row in sheet.iter_rows(top + 3, top + 8, 1, 6):
        expected = archived.sel(separation_nm=separation.value, rnp_nm=rnp.value)
        for cell, limit, status in zip(
            row, expected.limit.values.flat, expected.status.values.flat, strict=True
        ):
            seen.add(status)
            if status in (0, 2):
                assert 0 <= limit - cell.value < 0.1
                assert cell.number_format == ('"≥ "0' if status else "0.0")
            else:
                assert cell.value.startswith("never" if status == 1 else "only ")
                assert cell.fill.fgColor.rgb.endswith("FDEEE3")
    assert seen == {0, 1, 2, 3}


def test_a_risk_keeps_all_its_digits_and_shows_its_mark(awkward_report):
    sheet = openpyxl.load_workbook(awkward_report / "tables.xlsx")["wide"]
    risks = [cell for cell in cells(sheet) if "E+00" in cell.number_format]
    archived = xarray.load_dataset(awkward_report / "wide/risk.nc").risk
    expected = archived.transpose("interval_min", "tau_model", "rnp_nm").values.ravel()
    assert [cell.value for cell in risks] == pytest.approx(expected, rel=1e-15, abs=0)
    assert ["†" in cell.number_format for cell in risks] == (expected > 5e-9).tolist()


def test_notes_cautions_assumptions_and_provenance(workbook, safety_case):
    assert text(workbook["both"]).count(OWN_LAW) == 1
    assert OWN_LAW not in text(workbook["usual"])
    assert "rounded down" in text(workbook["usual"])
    last = text(workbook["Assumptions"])
    assert "Aircraft height 0.0104 NM" in last
    assert xarray.load_dataset(safety_case / "doubt/uncertainty.nc").code_fingerprint[:16] in last


def test_nothing_becomes_a_formula(awkward_report):
    workbook = openpyxl.load_workbook(awkward_report / "tables.xlsx")
    assert {cell.data_type for sheet in workbook for cell in cells(sheet)} == {"s", "n"}
    assert workbook["Contents"]["A1"].value == workbook["key"]["A1"].value == HOSTILE


def test_sheet_names_are_short_and_distinct_and_titles_stay_text(tmp_path):
    sweep = "{model: route_containment, distance_nm: 4, table: {title: '<r>&</r>'}}"
    names = ["contents", "History", "x" * 40, "x" * 41]
    study = compute(f"sweeps: {{{', '.join(f'{name}: {sweep}' for name in names)}}}", tmp_path)
    workbook = openpyxl.load_workbook(render(study, tmp_path) / "tables.xlsx")
    assert workbook.sheetnames[1:-1] == ["contents (2)", "History (2)", "x" * 31, "x" * 25 + " (2)"]
    assert workbook["History (2)"]["A1"].value.strip() == "<r>&</r>"


def test_the_same_results_give_the_same_file(safety_case):
    ((name, content),) = workbook_files(parse_study(SAFETY_CASE), safety_case)
    assert content == (safety_case / name).read_bytes()
