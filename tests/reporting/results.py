"""Small studies, computed and rendered in this process."""

import csv
import io
from html.parser import HTMLParser

from markdown_it import MarkdownIt

from riskcore.engine.archive import limits_archive, risk_archive, uncertainty_archive
from riskcore.engine.clusters.workers import Workers
from riskcore.files import write_file
from riskcore.reporting.figures.files import (
    declared_figure_files,
    scatter_figure_files,
    sweep_figure_files,
)
from riskcore.reporting.pages.explorer import explorer_files
from riskcore.reporting.pages.parts import sweep_part_files
from riskcore.reporting.pages.report import report_files
from riskcore.reporting.tables.files import key_table_files, sweep_table_files
from riskcore.reporting.tables.workbook import workbook_files
from riskcore.study.study import parse_study

OCEANIC = """
sweeps:
  oceanic:
    model: longitudinal
    separation_nm: [15, 30, 60]
    rnp_nm: [2, 4]
    speed_scale_kt: 5.5
    speed_limit_kt: 75
    offset_nm: [0, 0.5, random]
    tau_model: [mod0, mod2]
    interval_min: {from: 0, to: 30, step: 5}
    solve: interval_min
"""

# Fifty turns do not fit in an hour, and at 1 NM a sharp turn crosses the boundary.
AIRSPACE = """
sweeps:
  airspace:
    model: special_use_airspace
    separation_nm: [1, 3, 4, 8]
    turn_angle_deg: [15, 70]
    turns_per_hour: [1, 50]
"""

# With one pair a report, risk rises again at short intervals, which makes windows at RNP 7.
SAFETY_CASE = """
title: A safety case
sweeps:
  fleet:
    model: longitudinal
    tls: [5e-9, 1e-9]
    separation_nm: [20, 30, 40]
    rnp_nm: [2, 7]
    cases:
      Mach assigned: {speed_scale_kt: 2.5, speed_limit_kt: 50}
      not assigned: {speed_scale_kt: 5.5, speed_limit_kt: 75}
    pairs_per_hour: 1/T
    interval_min: [1, 5, 10, 20, 30]
    solve: interval_min
  laws:
    model: longitudinal
    separation_nm: 20
    rnp_nm: 2
    speed_scale_kt: 5.5
    speed_limit_kt: 75
    tau_model: [mod2, {name: local, times_min: [4], weights: [1]}]
    interval_min: [0, 5, 10]
    solve: interval_min
  doubt:
    model: longitudinal
    separation_nm: [17, 30]
    rnp_nm: 2
    speed_scale_kt: 5.5
    speed_limit_kt: 75
    pairs_per_hour: 4
    uncertain: {speed_scale_kt: {uniform: [3.5, 6.5]}, pairs_per_hour: {uniform: [3, 5]}}
    samples: 64
    interval_min: [0, 10, 20]
    solve: interval_min
tables:
  both: {sweep: laws, title: Both laws}
  usual: {sweep: laws, select: {tau_model: mod2}}
  mach: {sweep: fleet, select: {case: Mach assigned, tls: 5e-9}}
"""
# Part of the caution that the law `local` raises.
OWN_LAW = "where the default model mod2 has 4"

HOSTILE = '=1+1 <script>document.title="run"</script> | *a* [b](c) $\\nosuch{$ &lt; 東京'
HOSTILE_STUDY = f"""
title: &text '{HOSTILE}'
sweeps:
  own:
    model: longitudinal
    separation_nm: [20, 30]
    rnp_nm: 2
    speed_scale_kt: 5.5
    speed_limit_kt: 75
    tau_model:
      - {{name: *text, times_min: [4], weights: [1]}}
      - {{name: _{"w" * 79}, times_min: [5], weights: [1]}}
    interval_min: 4
    table: {{title: *text, across: []}}
tables:
  key: {{sweep: own, title: *text, bands: {{separation_nm: {{*text : [20, 30]}}}}}}
figures:
  named: {{sweep: own, title: *text, x: separation_nm, lines: tau_model}}
"""


def compute(text, out):
    study = parse_study(text)
    for name, sweep in study.sweeps.items():
        risk_archive(sweep, out / name).write(Workers())
        if sweep.solve:
            limits_archive(sweep, out / name).write(Workers())
        if sweep.uncertain:
            uncertainty_archive(sweep, out / name).write(Workers())
    return study


def table_files(text, out):
    study, files = compute(text, out), {}
    for name in study.tables:
        files.update(key_table_files(study, out, name))
    for name in study.sweeps:
        files.update(sweep_table_files(study, out, name))
    return files


def render(study, out):
    """Write everything that is drawn from the results, in the workflow's order."""
    for function, names in (
        (sweep_table_files, study.sweeps),
        (key_table_files, study.tables),
        (sweep_figure_files, study.sweeps),
        (declared_figure_files, study.figures),
        (sweep_part_files, study.sweeps),
    ):
        for name in names:
            write(function(study, out, name), out)
    for function in (scatter_figure_files, report_files, explorer_files, workbook_files):
        write(function(study, out), out)
    return out


def write(files, out):
    for name, content in files:
        write_file(out / name, content)


def read(folder, name):
    return (folder / name).read_text(encoding="utf-8")


def csv_rows(text):
    return list(csv.reader(io.StringIO(text.removeprefix("\ufeff"))))


class Page(HTMLParser):
    """The tags, the text and the table rows of some HTML."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.rows, self.text, self._in_cell = set(), [], "", False
        self.feed(html)

    @classmethod
    def of_markdown(cls, text):
        return cls(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._in_cell:
            self.rows[-1][-1] += data
