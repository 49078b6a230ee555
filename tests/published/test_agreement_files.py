"""The files of the comparison, for a small study."""

import csv
import json

import pytest

from riskcore.reporting.agreement import agreement_files, sweep_agreement_files
from tests.published.studies import OCEANIC, ROUTES, study_of


def files_of(out, **sweeps):
    return dict(agreement_files(study_of(out, **sweeps), out))


def test_a_study_that_covers_no_cell_gets_no_files(tmp_path):
    assert files_of(tmp_path, mine=OCEANIC | {"separation_nm": 23}) == {}


def test_the_merge_needs_only_each_sweeps_own_file(tmp_path):
    refused = ROUTES | {"model": "vor_routes", "spacing_nm": 20, "changeover_nm": [40, 130]}
    study = study_of(tmp_path, a=OCEANIC, b=refused, c=OCEANIC | {"separation_nm": 23})
    direct = dict(agreement_files(study, tmp_path))
    assert "dash" in direct["agreement.csv"]
    for name in study.sweeps:
        ((path, text),) = sweep_agreement_files(study, tmp_path, name)
        (tmp_path / path).write_text(text)
    for result in tmp_path.glob("*/*.nc"):
        result.unlink()
    assert dict(agreement_files(study, tmp_path)) == direct


def test_a_value_that_covers_no_cell_leaves_a_sweeps_file_as_it_was(tmp_path):
    before, after = (
        list(sweep_agreement_files(study_of(out, a=OCEANIC | {"separation_nm": axis}), out, "a"))
        for out, axis in ((tmp_path / "before", [20]), (tmp_path / "after", [19, 20]))
    )
    assert before == after


def test_a_study_is_told_that_it_is_less_cautious_than_table_3_9(tmp_path):
    """The table prints 13.8 and, with mod0, > 14."""
    point = {"separation_nm": 30, "rnp_nm": 4, "speed_scale_kt": 4.5, "speed_limit_kt": 80}
    files = files_of(tmp_path, mine=OCEANIC | point | {"tau_model": ["mod0", "mod2"]})
    at_least, number = csv.DictReader(files["agreement.csv"].splitlines())
    assert (at_least["printed"], at_least["difference"]) == (">14", "0")
    assert float(number["difference"]) == pytest.approx(float(number["computed"]) - 13.8)
    assert float(number["computed"]) > 14.5
    assert "less cautious than Table 3.9" in json.loads(files["agreement.json"])["summary"][1]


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
        "The publications are less safe than they claim: "
        "1 rate above a target when computed soundly."
    ]
    sections = {section["title"]: section["tables"] for section in page["sections"]}
    assert sections["Agreement with the publications"] == []
    (errata,) = sections["Errata and other cells that are not scored"]
    assert [row[-1].startswith("10 NM entry") for row in errata["rows"]] == [True, True]
    for table in (table for tables in sections.values() for table in tables):
        assert {len(row) for row in table["rows"]} == {len(table["header"])}
