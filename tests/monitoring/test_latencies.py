import pytest

from riskcore.errors import InputError
from riskcore.monitoring.reading.findings import Findings
from riskcore.monitoring.reading.latencies import read_latencies
from tests.monitoring.samples import lines_of, save


def read(folder, text, encoding="utf-8"):
    findings = Findings(save(folder / "latencies.csv", text.encode(encoding)))
    return {name: list(s) for name, s in read_latencies(findings).items() if s.size}, findings


@pytest.mark.parametrize(
    "text",
    [
        "measure,seconds\nadsc,12.5\nadsc,12.5\nport,1234",
        "Latencies\r\n\r\nSeconds;Measure\r\n12,5;ADS-C\r\n12,5 s;adsc\r\n;\r\n1.234;PORT\r\n",
        'measure,seconds\nadsc,12.5\nadsc,12.50\nport,"1,234"',
    ],
)
def test_each_form_reads_the_same_and_equal_rows_all_count(tmp_path, text):
    seconds, findings = read(tmp_path, text, "utf-16")
    assert seconds == {"adsc": [12.5, 12.5], "port": [1234]}
    assert findings.lines == {}


def test_a_thousand_that_could_be_a_decimal_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 4: seconds '1,234' is ambiguous"):
        read(tmp_path, "measure;seconds\nacp;12\nacp;40\nacp;1,234")


def test_unusable_rows_are_listed(tmp_path):
    seconds, findings = read(tmp_path, "measure,seconds\nacp,9\n\nvhf,3\nacp,-1\nacp,timeout")
    assert seconds == {"acp": [9]}
    assert lines_of(findings, "measure") == [4]
    assert lines_of(findings, "seconds") == [5, 6]
    assert "never arrived" in findings.notes[0]
