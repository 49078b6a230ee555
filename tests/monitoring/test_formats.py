"""The same reports in each kind of file and each layout."""

import gzip
import io
import tarfile
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from riskcore.errors import InputError
from riskcore.monitoring.analysis.assessment import assess
from riskcore.monitoring.reading import delimited, formats
from riskcore.monitoring.reading.fixes import spelt_position
from riskcore.monitoring.reading.layouts import read_renamings
from riskcore.monitoring.synthetic import simulate_reports
from tests.monitoring.samples import THIRTY_NM, assessed, flight, lines_of, reports_in, save

NAMES = {"SYNA": "45N175E", "SYNB": "45N175W", "SYNC": "45N165W"}
CLEAN = simulate_reports(1, 60).replace({"waypoint": NAMES})
CLEAN.loc[0, "time"] = "2026-01-05T00:00:00Z"
TEXT = CLEAN.to_csv(index=False).encode()
TYPED = CLEAN.assign(**{name: pd.to_datetime(CLEAN[name]) for name in ("time", "estimated_time")})
NAIVE = TYPED.assign(**{n: TYPED[n].dt.tz_localize(None) for n in ("time", "estimated_time")})


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(**sheets):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="openpyxl") as writer:
        for name, table in sheets.items():
            table.to_excel(writer, sheet_name=name, index=False, startrow=2, startcol=1)
    return buffer.getvalue()


def tarred():
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    return buffer.getvalue()


def csv(table):
    return table.to_csv(index=False).encode()


FILES = {
    "gzip": lambda: [gzip.compress(TEXT)],
    "gzip of UTF-16": lambda: [gzip.compress(TEXT.decode().encode("utf-16"))],
    "zip": lambda: [zipped(a=csv(CLEAN[:100]), b=gzip.compress(csv(CLEAN[100:])), readme=b"Hi")],
    "workbook": lambda: [workbook(notes=pd.DataFrame(["Hi"]), a=NAIVE[:100], b=NAIVE[100:])],
    # LibreOffice saved both from `workbook(a=NAIVE)`.
    "xls": lambda: [Path(__file__).with_name("reports.xls").read_bytes()],
    "ods": lambda: [Path(__file__).with_name("reports.ods").read_bytes()],
    "parquet": lambda: [TYPED.assign(time=TYPED["time"].dt.tz_convert("Etc/GMT+9")).to_parquet()],
    "several, overlapping": lambda: [csv(CLEAN[70:]), zipped(a=NAIVE[:100].to_parquet())],
    "names as coordinates": lambda: [csv(CLEAN.drop(columns=["latitude", "longitude"]))],
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return reports_in(save(tmp_path_factory.mktemp("clean") / "a.csv", CLEAN))[0]


@pytest.mark.parametrize("kind", FILES)
def test_each_kind_of_file_reads_as_the_plain_one(tmp_path, clean, kind):
    paths = [save(tmp_path / str(index), content) for index, content in enumerate(FILES[kind]())]
    reports, ledger = reports_in(*paths)
    pd.testing.assert_frame_equal(reports, clean)
    assert not ledger.unusable
    assert ["Not read" in text for text in ledger.cautions] == [True] * (
        kind in ("zip", "workbook")
    )


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n", b"\r"])
def test_blocks_change_neither_rows_nor_line_numbers(tmp_path, monkeypatch, clean, line_end):
    table = CLEAN.assign(remark=["a\nb" if index % 40 < 9 else "" for index in CLEAN.index])
    text = table.to_csv(index=False, lineterminator="\n").encode() + b"SYN000"
    monkeypatch.setattr(delimited, "_BLOCK_BYTES", 701)
    reports, ledger = reports_in(save(tmp_path / "a.csv", text.replace(b"\n", line_end)))
    pd.testing.assert_frame_equal(reports, clean)
    assert list(ledger.files[0].lines.values()) == [[text.count(b"\n") + 1]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: gzip.compress(TEXT)[:-30], "damaged or cut short"),
        (lambda: zipped(a=TEXT)[:-30], "damaged or cut short"),
        (lambda: TYPED.to_parquet()[:-30], "cannot read.*Parquet"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "cannot read.*save the table as CSV"),
        (zipped, "holds no table"),
        (lambda: zipped(a=TEXT, b=csv(CLEAN.drop(columns="time"))), "/b, line 1: no column time"),
        (lambda: gzip.compress(gzip.compress(gzip.compress(TEXT))), "packed more than"),
        (tarred, "a tar archive"),
        (lambda: b'{"time": 1, "states": []}', "is JSON"),
        (lambda: TEXT * 9, "more than the limit"),
        (lambda: gzip.compress(TEXT * 9), "more than the limit"),
        (lambda: zipped(a=TEXT * 5, b=TEXT * 5), "more than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_true_cause(tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(formats, "MOST_BYTES", 8 * len(TEXT))
    with pytest.raises(InputError, match=message):
        reports_in(save(tmp_path / "a.csv", content()))


def test_too_many_rows_are_refused_unread(tmp_path):
    with pytest.raises(InputError, match="past the limit of 5,000,000 for waypoint reports"):
        reports_in(save(tmp_path / "a.gz", gzip.compress(TEXT + b"\n" * 5_000_000, 1)))


def test_a_stray_cell_far_out_in_a_workbook_is_named(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx", engine="openpyxl") as writer:
        NAIVE.to_excel(writer, sheet_name="a")
        writer.sheets["a"]["XFD1000000"] = "x"
    with pytest.raises(InputError, match="reaches to cell XFD1000000"):
        reports_in(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("names", "position"),
    [
        ("52N030W 5230N 52N30W N52W030 5200N03000W", (52, -30)),
        ("5230N03000W H5230", (52.5, -30)),
        ("52N30", (52, -130)),
        ("5230E", (52, 30)),
        ("05S70 05S170E", (-5, 170)),
        ("0570W", (-5, -70)),
        ("ELSIR 9530N 52N190W 5270N03000W", (float("nan"),) * 2),
    ],
)
def test_oceanic_names_spell_their_position(names, position):
    for name in names.split():
        assert spelt_position(name) == pytest.approx(position, nan_ok=True)


def test_named_fixes_take_their_position_from_the_list(tmp_path):
    named = simulate_reports(1, 20)
    bare = save(tmp_path / "bare.csv", named.drop(columns=["latitude", "longitude"]))
    fixes = named[["waypoint", "latitude", "longitude"]].rename(columns={"waypoint": "Name"})
    found, _ = reports_in(bare, fixes=[save(tmp_path / "fixes.csv", fixes)])
    pd.testing.assert_frame_equal(found, reports_in(save(tmp_path / "a.csv", named))[0])

    _, ledger = reports_in(bare, fixes=[save(tmp_path / "fixes.csv", fixes[:2])])
    assert (len(ledger.unusable), "SYNC" in ledger.files[0].notes[0]) == (20, True)
    with pytest.raises(InputError, match="gives SYNA two positions"):
        reports_in(bare, fixes=[save(tmp_path / "fixes.csv", fixes.assign(latitude=range(60)))])


def test_one_row_a_flight_crosses_midnight_and_takes_as_long_as_it_takes(tmp_path):
    text = b"""Date,Aircraft Call Sign,Entry Fix,Time at Entry Fix,FL at Entry Fix,Exit Fix,\
Time at Exit Fix,FL at Exit Fix
20/03/2026,A,5010N,2250,350,5070N,350,350
20/03/2026,B,5010N,2305,350,5070N,407,350
21/03/2026,A,5070N,350,350,5080N,440,350
"""
    assessment = assessed(tmp_path, text)
    assert list((assessment.legs["end_s"] - assessment.legs["time_s"]) / 60) == [300, 50, 302]
    assert list(assessment.pairs["gap_min"]) == [15]
    assert assessment.losses.empty


def test_a_named_column_overrules_the_usual_one_and_is_echoed(tmp_path):
    table = CLEAN.rename(columns={"flight": "Indicatif", "time": "Heure"}).assign(time="?")
    renamed = read_renamings(["flight=indicatif", "Time=Heure"])
    assessment = assessed(tmp_path, table, renamed=renamed)
    assert len(assessment.reports) == len(CLEAN)
    assert assessment.findings[0].columns["time"] == "Heure"
    with pytest.raises(InputError, match="estimated_time=ETX: no file has"):
        assessed(tmp_path, CLEAN, renamed={"estimated_time": "ETX"})


@pytest.mark.parametrize(
    ("options", "message"),
    [(["flight"], "NAME=HEADER"), (["fligt=A"], "mean 'flight'"), (["time=A", "time=B"], "twice")],
)
def test_a_bad_column_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        read_renamings(options)


def test_each_finding_and_loss_names_its_own_file(tmp_path):
    first, second = (
        save(tmp_path / "a", flight("A", 0)),
        save(tmp_path / "b", ["?", *flight("B", 1)]),
    )
    assessment = assess([first, second, first], THIRTY_NM)
    (loss,) = assessment.losses.itertuples()
    assert (loss.leader_file, loss.follower_file, loss.follower_line) == (
        str(first),
        str(second),
        3,
    )
    assert lines_of(assessment.findings[1], "row left out") == [2]
    assert "given twice" in assessment.reading_cautions[0]
