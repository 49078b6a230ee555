"""Communication and surveillance latencies, from one or more files."""

import re
from collections.abc import Sequence
from math import inf, nan
from pathlib import Path

import numpy as np
import pandas as pd

from riskcore.errors import InputError
from riskcore.models.points import Floats
from riskcore.monitoring.reading import values
from riskcore.monitoring.reading.cells import number
from riskcore.monitoring.reading.columns import Cells
from riskcore.monitoring.reading.findings import Ledger, file_of
from riskcore.monitoring.reading.layouts import LATENCIES, MEASURES, TRANSACTIONS
from riskcore.monitoring.reading.table import Options, Table, read_tables
from riskcore.monitoring.reading.times import read_days

GROUPINGS = ("operator", "aircraft_type", "ground_station", "month")

_FEWEST_SUMMED = 10
# Doc 9869 takes PORT as ACP less ACTP, which can fall below 0. Far below, as -999, it marks a gap.
_LEAST_PORT_S = -60.0
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_AROUND_THE_NUMBER = re.compile(r"(?i)^[<>≤≥]=? *|\+? *(s(ec(ond)?s?)?)?$| (?=\d{3}\b)")
_AT_LEAST = re.compile(r"^[>≥]|\d\+")
_AT_MOST = re.compile(r"^[<≤]")
_NEVER_ARRIVED = re.compile(
    r"(?i)timed?[ _-]?out|lost|never|fail(ed|ure)?|expired|no[ _-]?(response|reply)"
    r"|not[ _-]?(received|delivered)|inf(inity)?|∞"
)


def read_latencies(paths: Sequence[Path], options: Options, ledger: Ledger) -> pd.DataFrame:
    """A row for each message and measure. Equal rows all count: two messages can take as long.

    The time lies from `least_s` to `most_s`: 0 to infinity where it cannot be read. `measure` is
    a place in MEASURES, or NaN where it could be any. The GROUPINGS and `day` may be missing.
    """
    parts = []
    for table in read_tables(paths, (LATENCIES, TRANSACTIONS), options, ledger):
        rows = np.array(sorted(ledger.unusable), dtype=np.int64)
        broken = int(np.sum(file_of(rows) == file_of(table.rows[0])))
        messages = _groups(table, options)
        if table.layout is LATENCIES:
            measures = {"seconds": table.columns["measure"].parse(_measure)}
            table.usable({"measure": np.isfinite(measures["seconds"])})
        else:
            measures = {
                name: np.full(table.rows.size, float(code))
                for code, name in enumerate(MEASURES)
                if name in table.columns
            }
        for name, measure in measures.items():
            least_s, most_s = _bounds_s(table, name, measure)
            parts.append(messages.assign(measure=measure, least_s=least_s, most_s=most_s))
            # Rows that could not even be split into columns.
            unknown = {"measure": nan if name == "seconds" else measure[0], "most_s": inf}
            parts.append(messages[:0].reindex(range(broken)).assign(least_s=0.0, **unknown))
    return values.stacked(parts)


def _bounds_s(table: Table, name: str, measure: Floats) -> tuple[Floats, Floats]:
    column, seconds = table.columns[name], _seconds(table, name)
    at_least, at_most, never = (
        np.array([bool(find(text)) for text in column.texts])[column.codes]
        for find in (_AT_LEAST.search, _AT_MOST.search, _NEVER_ARRIVED.fullmatch)
    )
    seconds[seconds < np.where(measure == MEASURES.index("port"), _LEAST_PORT_S, 0)] = nan
    seconds[never] = inf
    unknown = np.isnan(seconds)
    if unknown.all() and len(table.columns.keys() & MEASURES) <= 1:  # no other has any to give
        table.usable({name: ~unknown})
    finding = f"counted as possibly late: {name} is missing, unreadable or negative"
    table.ledger.add(finding, table.rows[unknown])
    table.ledger.add(f"counted as late: {name} says that it never arrived", table.rows[never])
    table.ledger.add(f"counted as later than it says: {name} is a bound", table.rows[at_least])
    if np.sum(np.abs(seconds) < 1) > np.sum(~unknown) / 2:
        table.ledger.cautions.append(
            f"In {table.findings.path}, most of {name} is under 1 s, too short to be credible. "
            "Its verdicts hold only if it is in seconds, with no 0 for a missing time."
        )
    # With no label, a total cannot be told from a very late message.
    summed_s = np.nansum(seconds[:-1])
    if seconds.size > _FEWEST_SUMMED and 0 < summed_s < inf and np.isclose(seconds[-1], summed_s):
        table.ledger.add(f"kept, but check: {name} is the sum of the rows above", table.rows[-1:])
    least_s = np.where(at_least, np.nextafter(seconds, inf), seconds)
    return np.where(unknown | at_most, 0, least_s), np.where(unknown | at_least, inf, seconds)


def _groups(table: Table, options: Options) -> pd.DataFrame:
    blank = Cells([""], np.zeros(table.rows.size, dtype=np.int8))
    groups = pd.DataFrame(
        {
            name: values.names(table.columns.get(name, blank))
            for name in ("operator", "aircraft_type", "ground_station", "uplink_station")
        }
    )
    # A change of station between the uplink and its answer is a common cause of delay.
    up, down = groups.pop("uplink_station").astype(object), groups["ground_station"].astype(object)
    station, changed = down.where(down.notna(), up), up.notna() & down.notna() & (up != down)
    station[changed] = up[changed] + "/" + down[changed]
    groups["ground_station"] = _names(station)
    groups["day"] = nan
    if "date" in table.columns:
        try:
            groups["day"] = read_days(table, options.date_order)
            unreadable = table.columns["date"].filled & groups["day"].isna()
            table.ledger.add("row used without its date: unreadable", table.rows[unreadable])
        except InputError as error:
            table.ledger.cautions.append(f"Latencies are not told apart by day or month: {error}.")
    months = groups["day"].to_numpy().astype("datetime64[D]").astype("datetime64[M]")
    distinct, codes = np.unique(months, return_inverse=True)
    texts = [str(month).replace("NaT", "") for month in distinct]
    return groups.assign(month=values.names(Cells(texts, codes)))


def _names(texts: pd.Series) -> pd.Categorical:
    codes, distinct = pd.factorize(texts.fillna(""))
    return values.names(Cells(list(distinct), codes))


def _measure(text: str) -> float:
    word = re.sub(r"[\W_]", "", text.lower())
    return MEASURES.index(word) if word in MEASURES else nan


def _seconds(table: Table, name: str) -> Floats:
    """The other cells of the column decide whether 1,234 is a thousand or one and a bit."""
    column = table.columns[name]
    texts = [_AROUND_THE_NUMBER.sub("", text) for text in column.texts]
    cells = Cells(texts, column.codes)
    plain = (text for text in texts if not _COULD_BE_THOUSANDS.fullmatch(text))
    marks = {match[1] for text in plain if (match := re.search(r"([.,])\d+$", text))}
    if not marks:
        doubtful = cells.parse(lambda text: bool(_COULD_BE_THOUSANDS.fullmatch(text))) > 0
        # Where nearly all are of that form, it is three decimals, beside a few such as >300.
        if 0 < doubtful.sum() < 9 * np.isfinite(cells.parse(number)[~doubtful]).sum():
            raise InputError(
                f"{table.example(name, doubtful)} is ambiguous; write it with no thousands "
                "separator, or with one or two decimals"
            )
    if len(marks) != 1:
        return cells.parse(number)
    thousands = re.compile(rf"(?<=\d)[{'.' if ',' in marks else ','}](?=\d{{3}}\b)")
    return cells.parse(lambda text: number(thousands.sub("", text)))
