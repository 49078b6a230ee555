"""The files of the comparison, for a small study."""

import csv
import json

import pytest

from riskcore.reporting.agreement import agreement_files
from tests.published.studies import OCEANIC, ROUTES, study_of


def files_of(out, **sweeps):
    return dict(agreement_files(study_of(out, **sweeps), out))


def test_a_study_that_covers_no_cell_gets_no_files(tmp_path):
    assert files_of(tmp_path, mine=OCEANIC | {"separation_nm": 23}) == {}


def test_one_cell_is_reported_in_each_format(tmp_path):
    files = files_of(tmp_path, mine=OCEANIC)
    (row,) = csv.DictReader(files["agreement.csv"].splitlines())
    assert (row["sweep"], row["status"], row["outcome"]) == ("mine", "ok", "agrees")
    assert float(row["computed"]) - float(row["printed"]) == pytest.approx(float(row["difference"]))
    page = json.loads(files["agreement.json"])
    assert page["summary"] == [
        "ICAO Circular 343, within 1 min of the print: 100% of 1 cell in section 3.17."
    ]
    (plot,) = page["scatter"]
    assert plot["series"] == [{"label": "converged", "printed": [3.9], "computed": [4.37]}]
    assert "FAA" not in files["agreement.md"]
    assert "less safe" not in files["agreement.md"]


def test_a_sound_study_is_told_of_unsafe_cells_and_errata(tmp_path):
    files = files_of(tmp_path, mine=ROUTES | {"separation_nm": [8, 10]})
    page = json.loads(files["agreement.json"])
    assert page["summary"] == [
        "Less safe than printed: 1 rate above a target when computed soundly."
    ]
    sections = {section["title"]: section["tables"] for section in page["sections"]}
    assert sections["Agreement with the publications"] == []
    (errata,) = sections["Errata and other cells that are not scored"]
    assert [row[-1].startswith("10 NM entry") for row in errata["rows"]] == [True, True]
    for table in (table for tables in sections.values() for table in tables):
        assert {len(row) for row in table["rows"]} == {len(table["header"])}
