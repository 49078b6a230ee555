import numpy as np
import pandas as pd
import pytest

from riskcore.errors import InputError
from riskcore.monitoring.analysis.criteria import latency_criteria, latency_groups
from riskcore.monitoring.reading.findings import Ledger
from riskcore.monitoring.reading.latencies import read_latencies
from riskcore.monitoring.reading.layouts import MEASURES
from riskcore.monitoring.reading.table import Options
from tests.monitoring.samples import MET, NOT_MET, UNSURE, lines_of, save

CPDLC_HEADER = (
    "ANSP,Registration,Type,Operator,Date,MAS RGS,OPS RGS,Uplink time,MAS time,MAS round trip,"
    "FMS time,ANSP time,Round trip,Downlink time,Uplink elements,Downlink elements,ACTP,ACP,PORT\n"
)
ADSC_HEADER = (
    "ANSP,Aircraft registration,Aircraft type designator,Operator designator,Date,RGS,Report type,"
    "Latitude,Longitude,Aircraft time,Received time,Transit time (s)\n"
)


def read(folder, *texts, encoding="utf-8"):
    paths = [save(folder / f"{i}.csv", text.encode(encoding)) for i, text in enumerate(texts)]
    ledger = Ledger()
    return read_latencies(paths, Options(), ledger), ledger


def seconds_of(messages):
    known = messages[messages["least_s"] == messages["most_s"]]
    return {MEASURES[int(code)]: list(s) for code, s in known.groupby("measure")["least_s"]}


def adsc(*rows):
    return "measure,seconds\n" + "".join(f"adsc,{cell}\n" * count for cell, count in rows)


@pytest.mark.parametrize(
    "text",
    [
        "measure,seconds\nadsc,12.5\nadsc,12.5\nport,1234",
        "Latencies\r\n\r\nSeconds;Measure\r\n12,5;ADS-C\r\n12,5 s;adsc\r\n;\r\n1.234;PORT\r\n",
        'measure,seconds\nadsc,12.5\nadsc,12.50\nport,"1,234"',
    ],
)
def test_each_form_reads_the_same_and_equal_rows_all_count(tmp_path, text):
    messages, ledger = read(tmp_path, text, encoding="utf-16")
    assert seconds_of(messages) == {"adsc": [12.5, 12.5], "port": [1234]}
    assert ledger.files[0].lines == {}


def test_a_thousand_that_could_be_a_decimal_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 4: seconds '1,234' is ambiguous"):
        read(tmp_path, "measure;seconds\nacp;12\nacp;40\nacp;1,234")
    with pytest.raises(InputError, match="is ambiguous"):
        read(tmp_path, "ACTP;ACP\n12;1,234\n14;44")


def test_unusable_rows_are_listed(tmp_path):
    messages, ledger = read(tmp_path, "measure,seconds\nacp,9\n\nvhf,3\nacp,-1\nacp,?")
    assert seconds_of(messages) == {"acp": [9]}
    assert lines_of(ledger.files[0], "measure") == [4]
    assert lines_of(ledger.files[0], "possibly late") == [5, 6]


@pytest.mark.parametrize(
    ("cell", "count", "within_90_s", "within_180_s"),
    [
        (">300", 1000, NOT_MET, NOT_MET),
        ("300+", 1000, NOT_MET, NOT_MET),
        ("Timeout", 1000, NOT_MET, NOT_MET),
        ("> 90 s", 1000, NOT_MET, UNSURE),
        ("<5", 1000, MET, MET),
        ("", 1000, UNSURE, UNSURE),
        ("", 10, MET, UNSURE),
        ("1,2,3", 10, MET, UNSURE),
    ],
)
def test_a_cell_with_no_plain_number_is_never_in_time_unless_it_says_so(
    tmp_path, cell, count, within_90_s, within_180_s
):
    first, second, *_ = latency_criteria(read(tmp_path, adsc((20, 4000), (cell, count)))[0])
    assert (first.verdict, second.verdict) == (within_90_s, within_180_s)
    assert second.withheld == ("unusable rows" if within_180_s == UNSURE else None)


def test_files_are_pooled(tmp_path):
    first, *_ = latency_criteria(read(tmp_path, adsc((20, 70), (400, 30)), adsc((20, 100)))[0])
    assert (first.verdict, first.samples, first.observed_percent) == (NOT_MET, 200, 85)


@pytest.mark.parametrize("headed", [True, False])
def test_the_layouts_of_doc_9869(tmp_path, headed):
    cpdlc = "XXXX,TESTA,B789,TST,20260105,AAA1,BBB2,10:00:00,10:00:14,14,10:00:35,10:00:44,44,9"
    messages, _ = read(
        tmp_path,
        CPDLC_HEADER * headed + cpdlc + ',"U20 U129",D0,46,44,-2\n',
        ADSC_HEADER * headed + "XXXX,TESTA,A359,ABC,20260201,AAA1,P,52,-20,10:00:00,10:00:31,31\n",
    )
    assert seconds_of(messages) == {"adsc": [31], "actp": [46], "acp": [44], "port": [-2]}
    groups = messages[["operator", "aircraft_type", "ground_station", "month"]].drop_duplicates()
    assert groups.to_numpy().tolist() == [
        ["TST", "B789", "AAA1/BBB2", "2026-01"],
        ["ABC", "A359", "AAA1", "2026-02"],
    ]


def test_the_cause_of_late_messages_comes_first(tmp_path):
    random = np.random.RandomState(1)
    choices = {"operator": list("ABCD"), "type": ["B789", ""], "rgs": ["X1", "X2", "X3"]}
    table = pd.DataFrame({name: random.choice(names, 2000) for name, names in choices.items()})
    table["date"] = random.choice(["2026-01-31", "2026-02-01"], 2000)
    table["transit time"] = np.where((table["operator"] == "C") & (table.index % 3 == 0), 100, 20)
    groups = latency_groups(read(tmp_path, table.to_csv(index=False))[0])
    assert (groups[0].by, groups[0].group, groups[0].criterion.verdict) == (
        "operator",
        "C",
        NOT_MET,
    )
    assert groups[-1].criterion.observed_percent == 100
    assert {g.group for g in groups if g.by == "aircraft_type"} == {"B789", "(not given)"}
    assert {g.group for g in groups if g.by == "month"} == {"2026-01", "2026-02"}


def test_an_ambiguous_date_costs_only_the_months(tmp_path):
    messages, ledger = read(tmp_path, "measure,seconds,date\nacp,9,03/04/2026")
    assert seconds_of(messages) == {"acp": [9]}
    assert "--date-order" in ledger.cautions[0]


def test_one_empty_measure_costs_no_other(tmp_path):
    assert seconds_of(read(tmp_path, "ACP,PORT\n40,\n50,")[0]) == {"acp": [40, 50]}
    with pytest.raises(InputError, match="seconds 'soon' cannot be read"):
        read(tmp_path, "measure,seconds\nacp,soon")


@pytest.mark.parametrize(
    "totals",
    ["Total,,,450", "Average (s),,,30", ",Grand total:,,450", "95%,,,40", "Max,,,Max\nAvg,,,30"],
)
def test_a_row_of_totals_is_listed_and_is_no_message(tmp_path, totals):
    rows = "X,SUM,MAX,20\nX,AVG,B789,40\n"
    messages, ledger = read(tmp_path, f"ANSP,Operator,Type,ACP\n{rows}{totals}\n")
    assert seconds_of(messages) == {"acp": [20, 40]}
    assert (len(messages), lines_of(ledger.files[0], "a total")[0]) == (2, 4)


def test_a_total_with_no_label_is_pointed_out(tmp_path):
    _, ledger = read(tmp_path, "ACP\n" + "20\n" * 30 + "600")
    assert lines_of(ledger.files[0], "sum of the rows above") == [32]


def test_a_bound_among_milliseconds_makes_nothing_ambiguous(tmp_path):
    messages, _ = read(tmp_path, adsc(("12.345", 50), (">300", 1)))
    assert seconds_of(messages) == {"adsc": [12.345] * 50}


def test_other_units_and_marks_for_a_gap_do_not_pass_for_quick_messages(tmp_path):
    messages, ledger = read(tmp_path, "ACP,ACTP (mins),PORT\n0.0004,3,-999\n0.0005,3,-2")
    assert seconds_of(messages) == {"acp": [0.0004, 0.0005], "port": [-2]}
    assert "most of acp is under 1 s" in ledger.cautions[0]
    assert ledger.files[0].notes == ["Columns not used: ACTP (mins)."]
