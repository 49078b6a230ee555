import base64
import re
from dataclasses import replace

import numpy as np
import xarray

from riskcore.reporting.pages.blocks import blocks
from riskcore.reporting.tables.printed import Cell, Printed
from tests.reporting.results import HOSTILE, OCEANIC, OWN_LAW, Page, compute, read, render


def test_the_answer_comes_first_and_provenance_last(awkward_report):
    html = read(awkward_report, "report.html")
    assert [Page(text).text for text in re.findall("<h2>(.*)</h2>", html)] == [
        HOSTILE,
        "Contents",
        "Figures",
        "Agreement with the publications",
        "Sweeps and their assumptions",
        "Provenance",
    ]
    opening = html.partition("<h2>Contents")[0]
    assert opening.index(OWN_LAW) < opening.index("speed scale = 5.5 kt") < opening.index("<img")
    assert set(re.findall('href="#(.*?)"', html)) <= set(re.findall(' id="(.*?)"', html))
    page = Page(html)
    assert "Less safe than claimed" in page.text
    assert page.rows[page.rows.index([*"12345678901"]) + 1] == ["Reason: " + "a long reason " * 9]
    assert xarray.load_dataset(awkward_report / "own/risk.nc").code_fingerprint[:16] in page.text


def test_each_figure_on_the_page_is_also_a_file(awkward_report):
    inline = re.findall('base64,([^"]*)"', read(awkward_report, "report.html"))
    files = {path.name: path.read_bytes() for path in (awkward_report / "figures").iterdir()}
    assert sorted(map(base64.b64decode, inline)) == sorted(files.values())
    assert set(files) == {
        "named.svg",
        "own.risk-by-separation_nm.svg",
        "wide.risk-by-interval_min.svg",
        "wide.risk-by-interval_min-and-rnp_nm.svg",
        "computed.printed.intervals.svg",
    }


def test_a_wide_table_is_split_with_each_value_under_its_own_headings(awkward_report):
    html = read(awkward_report, "report.html").partition("<summary>wide: risk")[2]
    blocks = html.partition("</details>")[0].split("<table")[1:]
    risk = xarray.load_dataset(awkward_report / "wide/risk.nc").risk
    seen = []
    for block in blocks:
        _, models, rnps, *rows = Page("<table" + block).rows
        assert rnps == ["1 NM", "2 NM", "4 NM"] * len(models)
        printed = [[float(text.rstrip("†")) for text in row[1:]] for row in rows]
        expected = risk.sel(tau_model=models).transpose("interval_min", "tau_model", "rnp_nm")
        np.testing.assert_allclose(printed, expected.values.reshape(3, -1), rtol=5e-3)
        seen += models
    assert len(blocks) > 1
    assert seen == risk.tau_model.values.tolist()


def test_the_summary_has_the_first_key_table_and_the_agreement(awkward_report):
    summary = read(awkward_report, "summary.txt")
    assert summary.startswith(HOSTILE)
    assert "Two of three cells agree." in summary


def test_the_summary_stacks_its_headings_rather_than_drop_a_column(tmp_path):
    cases = "{a wide oceanic route: {distance_nm: 8}, a narrow domestic route: {distance_nm: 4}}"
    sweep = f"model: route_containment, radar: [yes, no], cases: {cases}"
    study = compute(f"sweeps: {{s: {{{sweep}, table: {{across: [case, radar]}}}}}}", tmp_path)
    summary = read(render(study, tmp_path), "summary.txt")
    assert "columns; see" not in summary
    assert re.search(r"yes +no +yes +no", summary)


def test_the_summary_of_a_large_table_is_short_and_says_where_the_rest_is(tmp_path):
    study = compute(
        OCEANIC.replace("[15, 30, 60]", "[15, 20, 30, 60]")
        + "    table: {quantity: risk, across: [offset_nm, tau_model, rnp_nm]}",
        tmp_path,
    )
    summary = read(render(study, tmp_path), "summary.txt")
    assert len(summary.splitlines()) <= 40
    assert max(map(len, summary.splitlines())) <= 100
    assert re.search(r"of 28 rows and \d of 12 columns; see oceanic/table.md", summary)
    assert "Caution" not in summary
    opening = read(tmp_path, "report.html").partition("<h2>Contents")[0]
    assert "oceanic.risk-by-separation_nm-and-interval_min.svg" in opening


def test_a_single_point_has_a_report(tmp_path):
    render(compute("sweeps: {s: {model: route_containment, distance_nm: 4}}", tmp_path), tmp_path)
    page = Page(read(tmp_path, "report.html"))
    assert page.rows[:2] == [["Risk (per flight hour)"], ["1.20e-4†"]]
    assert "no published cell" in page.text
    assert "1.20e-4†" in read(tmp_path, "summary.txt")


def test_every_caution_is_spelt_out_once(safety_case):
    page, summary = Page(read(safety_case, "report.html")), read(safety_case, "summary.txt")
    assert OWN_LAW in page.text
    for file in safety_case.glob("*/*.nc"):
        for caution in xarray.load_dataset(file).cautions.splitlines():
            assert page.text.count(caution.replace("`", "")) == 1
            assert " ".join(summary.split()).count(caution) == 1
    assert "applies here too" in page.text


def test_assumptions_stand_once_with_the_studys_own_first_and_no_idle_one(safety_case):
    html = read(safety_case, "report.html")
    section = html.partition('id="sweep-doubt"')[2].partition("</table>")[0]
    rows = {row[0]: row[1:] for row in Page(section).rows}
    names = list(rows)
    assert names.index("Pairs per hour") < names.index("Defaults") < names.index("Aircraft height")
    assert rows["Pairs per hour"][0] == "4; uncertain: uniform (low 3, high 5) default model"
    assert "Intersection" not in rows
    assert html.count("0.0104 NM") == 3


def test_the_report_has_the_uncertainty(safety_case):
    section = read(safety_case, "report.html").partition('id="uncertainty"')[2]
    section = section.partition("</section>")[0]
    limits = xarray.load_dataset(safety_case / "doubt/uncertainty.nc").limit.sel(separation_nm=30)
    *solved, throughout = next(row for row in Page(section).rows if row[0] == "30")[2:8:2]
    np.testing.assert_allclose([float(text) for text in solved], limits[:2], atol=0.01)
    assert throughout == "≥ 20"
    assert section.count("<img") == 2


def test_one_wide_column_does_not_scatter_a_table_into_many_blocks():
    columns = [("Nominal", "limit"), *((q, part) for q in "abc" for part in ("point", "±"))]
    cells = [[Cell("only 7.3 to 26.8"), *[Cell("never")] * 6]]
    labels = [["not assigned, north", "x" * 20, "30"]]
    stubs = ["Case", "Law", "RNP"]
    table = Printed("", [], stubs, columns, [""] * 7, labels, cells, 1, "", [], [])
    assert [len(block.rows[0][1]) for block in blocks(table)] == [7]
    wider = replace(table, cells=[[Cell("only 7.3 to 26.8")] * 3 + [Cell("never")] * 4])
    assert [len(block.rows[0][1]) for block in blocks(wider)] == [3, 4]
