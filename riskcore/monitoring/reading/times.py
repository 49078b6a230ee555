"""Times in their usual spellings, as seconds since 1970 in UTC. What cannot be read is NaN."""

import calendar
import re
from collections.abc import Sequence
from datetime import date
from functools import cache
from math import nan

import numpy as np

from riskcore.errors import InputError
from riskcore.models.points import Floats
from riskcore.monitoring.reading.cells import number
from riskcore.monitoring.reading.columns import Cells
from riskcore.monitoring.reading.table import Table

DAY_S = 86_400
_SPREADSHEET_1970 = 25_569
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"
_DATE = re.compile(
    r"(?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? +)?"
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    r"|(?:19|20)\d{6}(?!\d\d(?:\d{3})?$)"  # but not Unix time
    r"|\d\d?[-/. ]*[A-Z]{3,9}[-/., ]*(?:\d{4}|\d\d)|[A-Z]{3,9}\.? \d\d?,? \d{4})"
    r"[T_, ]*(.*)",
    re.ASCII,
)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)[-/.]\d+")
# The zero days of spreadsheets, databases and programs, which they print before a bare clock time.
_ZERO_DAYS_S = np.array(
    ["1899-12-30", "1899-12-31", "1900-01-01", "1904-01-01", "1970-01-01"], "datetime64[s]"
).astype(float)
_SHORT_YEAR = re.compile(r"\d\d[-/.]\d\d[-/.]\d\d")
_BARE_CLOCK = re.compile(r"\d{1,6}", re.ASCII)
_CLOCK = re.compile(
    r"(\d\d?(?=[:.H])|\d\d)[:.H]?(\d\d)(?:[:.]?(\d\d(?:[.,]\d+)?))? *(?:([AP])\.?M\.?)?"
    r" *(?:Z|UTC|GMT)? *(?:([+-])(\d\d?)(?::?(\d\d))?)?",
    re.ASCII,
)


def read_times(table: Table, names: Sequence[str], date_order: str | None) -> list[Floats]:
    """The times in these columns; all NaN for one that the table lacks.

    In the first, a time with no date takes the row's `date`. In the others it is the nearest such
    instant to the time before it, which may be across midnight. An exit is never before its entry.
    """
    present = [name for name in (*names, "date") if name in table.columns]
    parts = {name: _split(table.columns[name]) for name in present}
    order = date_order or _date_order(table, {name: parts[name][0] for name in present})
    times: list[Floats] = []
    for name in names:
        if name not in parts:
            times.append(np.full(table.rows.size, nan))
            continue
        dates, clocks = parts[name]
        clock_s = clocks.parse(_clock_s)
        time_s = dates.parse(lambda text: _midnight_s(text, order))
        undated = (~dates.filled | np.isin(time_s, _ZERO_DAYS_S)) & np.isfinite(clock_s)
        time_s += clock_s
        time_s[undated] = nan
        table.columns[name].with_plain(time_s)
        if times:
            before_s, back_s = times[-1][undated], 0 if name == "exit_time" else DAY_S / 2
            time_s[undated] = before_s + (clock_s[undated] - before_s + back_s) % DAY_S - back_s
        elif "date" in parts:
            day_s = parts["date"][0].parse(lambda text: _midnight_s(text, order))
            time_s[undated] = day_s[undated] + clock_s[undated]
        elif undated.sum() > np.isfinite(time_s).sum():
            raise InputError(
                f"{table.example(name, undated)} has no date, so days cannot be told apart; "
                "write it as 2026-03-01 14:05:00, or add a column 'date'"
            )
        times.append(time_s)
    return times


def read_days(table: Table, date_order: str | None) -> Floats:
    """Each row's `date`, in days since 1970."""
    dates, _ = _split(table.columns["date"])
    order = date_order or _date_order(table, {"date": dates})
    return dates.parse(lambda text: _midnight_s(text, order) / DAY_S)


def _split(cells: Cells) -> tuple[Cells, Cells]:
    """The dates and the clock times of a column, each of which has few spellings."""
    dates: dict[str, int] = {}
    clocks: dict[str, int] = {}
    codes = np.empty((len(cells.texts), 2), dtype=np.int32)
    for index, text in enumerate(_with_leading_zeros(cells.texts)):
        text = text.upper()
        match = _DATE.fullmatch(text)
        day, clock = match.groups() if match else _split_count(text)
        codes[index] = dates.setdefault(day, len(dates)), clocks.setdefault(clock, len(clocks))
    return Cells(list(dates), codes[cells.codes, 0]), Cells(list(clocks), codes[cells.codes, 1])


def _with_leading_zeros(texts: list[str]) -> list[str]:
    """A spreadsheet takes the clock times 0905 and 000905 for numbers, and saves both as 905."""
    bare = {text for text in texts if _BARE_CLOCK.fullmatch(text)}
    lengths = set(map(len, bare))
    width = max(lengths | {4})
    kept_zeros = any(text[0] == "0" and len(text) > 1 for text in bare)
    if kept_zeros or width not in (4, 6) or lengths <= {4, 6} or max(lengths) < 3:
        return texts
    return [text.zfill(width) if text in bare else text for text in texts]


def _split_count(text: str) -> tuple[str, str]:
    """A spreadsheet's count of days, or Unix seconds or milliseconds; else a clock time alone."""
    count = number(text)
    if 30_000 < count < 80_000 and not text.startswith("0"):
        seconds: float = round((count - _SPREADSHEET_1970) * DAY_S)
    elif 5e8 < count < 4e9 or 5e11 < count < 4e12:
        seconds = count if count < 4e9 else count / 1000
    else:
        return "", text
    days, rest = divmod(round(seconds * 1000), DAY_S * 1000)
    clock = f"{rest // 3_600_000}:{rest // 60_000 % 60:02}:{rest % 60_000 / 1000:06.3f}"
    return _iso_date(days), clock


@cache
def _iso_date(days: int) -> str:
    return str(np.datetime64(days, "D"))


def _date_order(table: Table, dates: dict[str, Cells]) -> str:
    """`dmy` or `mdy`, as the file's own dates prove. Dates with dots have the day first."""
    proof: dict[str, str] = {}
    for name, cells in dates.items():
        kinds = [_order_shown(text) for text in cells.texts]
        for kind in {*kinds} - {*proof}:
            proof[kind] = table.example(name, (np.array(kinds) == kind)[cells.codes])
    remedy = "give --date-order dmy (day first) or --date-order mdy (month first)"
    if "dmy" in proof and "mdy" in proof:
        raise InputError(
            f"{proof['dmy']} has the day first but {proof['mdy']} the month; "
            f"write all dates one way, or {remedy}"
        )
    if "either" in proof and not {"dmy", "mdy"} & {*proof}:
        raise InputError(f"{proof['either']} is an ambiguous date; {remedy}")
    order = "mdy" if "mdy" in proof else "dmy"
    for name, cells in dates.items():
        if _year_could_be_first(cells.texts, order):
            example = table.example(name, cells.parse(lambda t: bool(_SHORT_YEAR.fullmatch(t))) > 0)
            raise InputError(
                f"{example} is an ambiguous date; give --date-order ymd (year first) or "
                f"--date-order {order} (year last)"
            )
    return order


def _year_could_be_first(texts: list[str], order: str) -> bool:
    """Whether dates such as 26-01-05 lie closer together when read with the year first."""
    short = [text for text in texts if _SHORT_YEAR.fullmatch(text)]
    readings = np.array([[_midnight_s(text, o) for text in short] for o in ("ymd", order)])
    readings = readings[:, np.isfinite(readings[0])]
    if readings.shape[1] < 2:
        return False
    year_first, year_last = np.ptp(readings, axis=1)
    return not year_last <= year_first


def _order_shown(text: str) -> str:
    match = _YEAR_LAST.fullmatch(text)
    if not match or int(match[1]) == int(match[3]):
        return "any"
    valid = [order for order in ("dmy", "mdy") if np.isfinite(_midnight_s(text, order))]
    if len(valid) == 2:
        return "dmy" if match[2] == "." else "either"
    return valid[0] if valid else "any"


def _midnight_s(text: str, order: str) -> float:
    fields: Sequence[str] = re.findall(r"\d+", text)
    try:
        if name := re.search("[A-Z]{3}", text):
            day, year = fields
            month = str(_MONTHS.split().index(name[0]) + 1)
        elif len(fields) == 1:
            year, month, day = text[:4], text[4:6], text[6:]
        elif _YEAR_LAST.fullmatch(text):
            day, month, year = (fields[order.index(part)] for part in "dmy")
        else:
            year, month, day = fields
        full_year = int(year) + (2000 if len(year) == 2 else 0)
        return calendar.timegm(date(full_year, int(month), int(day)).timetuple())
    except ValueError:
        return nan


def _clock_s(text: str) -> float:
    """Seconds after midnight UTC, which an offset can take outside the day."""
    match = _CLOCK.fullmatch(text)
    if not match:
        return nan
    hour, minute, second = int(match[1]), int(match[2]), number(match[3] or "0")
    if match[4]:
        if not 1 <= hour <= 12:
            return nan
        hour = hour % 12 + (12 if match[4] == "P" else 0)
    clock_s = 3600 * hour + 60 * minute + second
    offset_s = 3600 * int(match[6] or 0) + 60 * int(match[7] or 0)
    if minute > 59 or second >= 61 or clock_s > DAY_S or offset_s > 14 * 3600:
        return nan
    return clock_s + (offset_s if match[5] == "-" else -offset_s)
