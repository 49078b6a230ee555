import base64
import re

import numpy as np
import xarray

from riskcore.reporting.pages.report import report_files
from riskcore.reporting.pages.summary import summary_text
from tests.reporting.results import HOSTILE, OCEANIC, Page, compute


def read(folder, name):
    return (folder / name).read_text(encoding="utf-8")


def test_the_answer_comes_first_and_provenance_last(awkward_report):
    html = read(awkward_report, "report.html")
    assert re.findall("<h2>(.*)</h2>", html) == [
        "Results",
        "Figures",
        "Agreement with the publications",
        "Full tables",
        "Provenance",
    ]
    assert "speed scale = 5.5 kt" in html.partition("<h2>Figures")[0]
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


def test_the_summary_of_a_large_table_is_short_and_says_where_the_rest_is(tmp_path):
    text = OCEANIC + "    table: {quantity: risk, across: [offset_nm, tau_model]}"
    lines = summary_text(compute(text, tmp_path), tmp_path, ["Agrees."] * 14).splitlines()
    assert len(lines) <= 40
    assert max(map(len, lines)) <= 100
    assert re.search(r"of 42 rows and \d of 6 columns; see oceanic/table.md", "\n".join(lines))


def test_a_single_point_has_a_report(tmp_path):
    study = compute("sweeps: {s: {model: route_containment, distance_nm: 4}}", tmp_path)
    files = dict(report_files(study, tmp_path))
    assert set(files) == {"report.html", "summary.txt"}
    page = Page(files["report.html"])
    assert page.rows[:2] == [["Risk (per flight hour)"], ["1.20e-4†"]]
    assert "no published cell" in page.text
    assert "1.20e-4†" in files["summary.txt"]
