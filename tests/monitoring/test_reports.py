"""Files as people save them."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskcore.errors import InputError
from riskcore.monitoring.reading import cells
from riskcore.monitoring.reading.findings import Ledger
from riskcore.monitoring.reading.reports import read_reports
from riskcore.monitoring.reading.table import Options
from riskcore.monitoring.synthetic import simulate_reports
from tests.monitoring.samples import HEADER, assessed, flight, lines_of, save

CLEAN = simulate_reports(1, 40, gaps_min=(300, 900)).assign(latitude=45.125)
CLEAN["waypoint"] = CLEAN["waypoint"].replace("SYNA", "RÉUNION")
TEXT = CLEAN.to_csv(index=False, lineterminator="\n")
TIMES = ["time", "estimated_time"]


def read(folder, content, date_order=None):
    return read_reports([save(folder / "reports.csv", content)], Options(date_order), Ledger())


def with_times(spell, columns=TIMES, table=CLEAN):
    def respell(text):
        time = pd.Timestamp(text)
        return text and (spell(time) if callable(spell) else time.strftime(spell))

    return table.assign(**{name: table[name].map(respell) for name in columns})


FORMS = {
    **{code: TEXT.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    "windows line ends": TEXT.replace("\n", "\r\n").encode(),
    "decimal commas": CLEAN.to_csv(index=False, sep=";", decimal=",").encode(),
    "tabs": TEXT.replace(",", "\t").encode(),
    "spaces": TEXT.replace(",", " , ").encode(),
    "quotes": CLEAN.to_csv(index=False, quoting=1).encode(),
    "lower case": TEXT.lower().encode(),
    "headings": CLEAN.rename(columns=lambda name: name.replace("_", " ").title()),
    "column order": CLEAN.iloc[:, ::-1].assign(remark="a, b"),
    "title": f"Reports, January 2026\n\n{TEXT}".encode(),
    "empty rows": TEXT.replace("\n", "\n\n,,,,,,,\n").encode(),
    "joined end to end": (TEXT + TEXT).encode(),
    "long remark": CLEAN.assign(remark=["x" * 140_000] + ["two\nlines"] * (len(CLEAN) - 1)),
    "altitude": CLEAN.drop(columns="flight_level").assign(altitude=35_020),
    "altitude in metres": CLEAN.drop(columns="flight_level").assign(**{"Altitude (m)": 10_668}),
    "FL350": CLEAN.assign(flight_level="FL350"),
    "feet": CLEAN.assign(flight_level="35,000 ft"),
    "unsorted and repeated": pd.concat([CLEAN, CLEAN[:50]]).sample(frac=1, random_state=1),
    "longitudes to 360": CLEAN.assign(longitude=CLEAN["longitude"] % 360),
    "offset": with_times(lambda time: time.tz_convert("Etc/GMT+9").isoformat()),
    "unix": with_times(lambda time: str(int(time.timestamp()))),
    "spreadsheet": with_times(lambda time: f"{time.timestamp() / 86400 + 25569:.7f}"),
    "estimate with no date": with_times("%H:%M:%S", ["estimated_time"]),
    "date column": with_times("%H%M%S").assign(date=CLEAN["time"].str[:10]),
    **{
        f"clock time {name}": with_times(spell).assign(date=CLEAN["time"].str[:10])
        for name, spell in {
            "as a number": lambda time: str(int(time.strftime("%H%M%S"))),
            "on a database's day zero": "12/30/1899 %H:%M:%S",
            "on a program's day zero": "1900-01-01 %H:%M:%S",
        }.items()
    },
    **{
        spelling: with_times(spelling)
        for spelling in (
            "%Y-%m-%d %H:%M:%S",
            "%Y/%m/%d %H:%M:%S.000 UTC",
            "%Y%m%d%H%M%S",
            "%d/%m/%Y %H:%M:%S",
            "%d/%m/%y %H:%M:%S",
            "%m/%d/%Y %I:%M:%S %p",
            "%d.%m.%Y %H:%M:%S",
            "%d-%b-%y %H:%M:%S",
            "%B %d, %Y %H:%M:%S",
        )
    },
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return read(tmp_path_factory.mktemp("clean"), CLEAN).drop(columns="line")


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_file(tmp_path, clean, form):
    saved = read(tmp_path, FORMS[form]).drop(columns="line")
    assert len(clean) == len(CLEAN)
    pd.testing.assert_frame_equal(saved, clean)


@pytest.mark.parametrize(
    ("spelling", "order"),
    [("%d/%m/%Y %T", "dmy"), ("%m/%d/%Y %T", "mdy"), ("%y-%m-%d %T", "ymd")],
)
def test_an_ambiguous_date_is_refused_until_its_order_is_given(tmp_path, spelling, order):
    early = with_times(spelling, table=CLEAN[:21])
    with pytest.raises(InputError, match=f"line 2: .* ambiguous date.*--date-order {order}"):
        read(tmp_path, early)
    pd.testing.assert_frame_equal(read(tmp_path, early, order), read(tmp_path, CLEAN[:21]))


@pytest.mark.parametrize(
    ("clocks", "seconds"),
    [
        (["5", "905", "2309"], [300, 32_700, 83_340]),
        (["5", "2309", "31245", "140509"], [5, 1_389, 11_565, 50_709]),
        (["0905", "140509", "2309"], [32_700, 50_709, 83_340]),
    ],
)
def test_the_column_decides_which_zeros_a_clock_time_has_lost(tmp_path, clocks, seconds):
    rows = {"time": clocks, "estimated_time": "", "date": "2026-03-21", "flight": "A"}
    times_s = read(tmp_path, CLEAN[: len(clocks)].assign(**rows))["time_s"]
    assert (times_s - pd.Timestamp("2026-03-21").timestamp()).tolist() == seconds


def test_unix_time_that_starts_like_a_date_is_unix_time(tmp_path):
    assert read(tmp_path, ["A,WEST,0,175,350,1901011200"])["time_s"][0] == 1901011200


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "has no header"),
        (bytes(range(256)), "not a text file"),
        ([], "no rows"),
        (CLEAN.drop(columns="latitude"), "no position is known for RÉUNION.*--fixes"),
        (CLEAN.drop(columns="time"), "no column time among flight, .*--column time="),
        (CLEAN.assign(Time=CLEAN["time"]), "two columns are 'time'"),
        (CLEAN.assign(flight_level="high"), "line 2: flight_level 'high' cannot be read"),
        (with_times("%H:%M"), "has no date"),
        (with_times("1899-12-30 %H:%M"), "has no date"),
        (TEXT.replace("45.125", "45,125").encode(), "semicolons"),
        (TEXT.replace("SYN003", '"SYN003', 1).encode(), "line 11: a quotation mark"),
        (["A,W,0,0,350,13/01/2026 10:00", "A,E,0,9,350,01/13/2026 11:00"], "day first but"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_is_refused_with_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_every_row_left_out_is_listed_by_its_line_in_the_file(tmp_path):
    west, east = flight("A", 0)
    lines = [
        "A title",
        flight("EARLY", 0)[0],
        HEADER + ",remark",
        west + ',"two\r\nlines"',
        "",
        east,
        east,
        east.replace("A,", "B,", 1).replace(",0,", ",91,"),
        "C,WEST,0,175,350,2026-02-30 10:00:00",
        east + ",one,too many",
        west.replace("yes", "perhaps"),
        ",WEST",
    ]
    assessment = assessed(tmp_path, "\r\n".join(lines).encode("utf-16"))
    expected = {
        "above the header": [2],
        "repeats": [8],
        "latitude": [9],
        "time is missing": [10],
        "more cells": [11],
        "differs from": [12],
        "mach_assigned": [12],
        "flight is missing": [13],
    }
    assert {words: lines_of(assessment.findings[0], words) for words in expected} == expected
    assert assessment.legs["line"].tolist() == [7]


@pytest.mark.parametrize("text", ["-52.5", "-52,5", "52.5S", "S 52°30'", "5230S", "52 30 00 s"])
def test_spellings_of_a_latitude(text):
    assert cells.latitude_deg(text) == -52.5


@given(column=st.integers(0, 7), text=st.text('0123456789:-/.,+ TZNSFLe°"', max_size=20))
def test_a_garbled_row_is_used_or_listed(tmp_path_factory, column, text):
    table = CLEAN[:3].astype(str)
    table.iloc[1, column] = text
    path, ledger = save(tmp_path_factory.getbasetemp() / "garbled.csv", table), Ledger()
    used = read_reports([path], Options("dmy"), ledger)["line"]
    assert {*used}.union(*ledger.files[0].lines.values()) == {2, 3, 4}
