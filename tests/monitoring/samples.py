"""Small files of reports, and their assessment."""

import pandas as pd

from riskcore.monitoring.analysis.assessment import assess, assess_traffic
from riskcore.monitoring.analysis.minimum import Minimum
from riskcore.monitoring.reading.findings import Findings, Ledger
from riskcore.monitoring.reading.reports import read_reports, tidy_reports
from riskcore.monitoring.reading.table import Options
from riskcore.monitoring.synthetic import simulate_traffic

MET, NOT_MET, UNSURE = "met", "not met", "too little data"
THIRTY_NM = Minimum(30.0)
HEADER = "flight,waypoint,latitude,longitude,flight_level,time,estimated_time,mach_assigned"
# Ten degrees of the equator, from the WGS 84 radius of 6,378,137 m.
LEG_NM = 601.0772


def flight(name, start, minutes=75.0, estimated_minutes=75.0, level=350, mach="yes"):
    """The two rows of one leg along the equator, `start` minutes after 23:00:07."""

    def stamp(after):
        return pd.Timestamp("2026-03-20 23:00:07") + pd.Timedelta(seconds=round(60 * after))

    end, estimate = stamp(start + minutes), stamp(start + estimated_minutes)
    return [
        f"{name},WEST,0,175,{level},{stamp(start)},,{mach}",
        f"{name},EAST,0,-175,{level},{end},{estimate},{mach}",
    ]


def save(path, content):
    """`content` is a table, the bytes of a file, or the rows that go under HEADER."""
    if isinstance(content, pd.DataFrame):
        content.to_csv(path, index=False)
    elif isinstance(content, bytes):
        path.write_bytes(content)
    else:
        path.write_text("\n".join([HEADER, *content]) + "\n", encoding="utf-8")
    return path


def assessed(folder, content, latencies=(), minimum=THIRTY_NM, **options):
    return assess([save(folder / "reports.csv", content)], minimum, latencies, Options(**options))


def simulated(*arguments, use_net=False, **traffic):
    """The assessment of simulated traffic, with no file."""
    ledger = Ledger([Findings("simulated")])
    reports = tidy_reports([simulate_traffic(*arguments, **traffic)], ledger)
    return assess_traffic(reports, THIRTY_NM, ledger, use_net)


def reports_in(*paths, **options):
    """The clean reports of these files, with no line numbers, and their ledger."""
    ledger = Ledger()
    return read_reports(paths, Options(**options), ledger).drop(columns="line"), ledger


def verdicts(criteria, words=""):
    return [criterion.verdict for criterion in criteria if words in criterion.quantity]


def lines_of(findings, words):
    """The line numbers under the one finding that has these words."""
    (lines,) = [lines for finding, lines in findings.lines.items() if words in finding]
    return lines
