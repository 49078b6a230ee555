"""`riskcore monitor` as a command. It runs in this process, which has paid for the imports."""

import json
import shlex
import sys

import pytest
import xarray as xr
import yaml

from riskcore import api
from riskcore.cli.main import main
from riskcore.monitoring.synthetic import simulate_reports
from riskcore.study.study import load_study
from tests.commands import CHECKOUT, riskcore
from tests.monitoring.samples import flight, save

EXAMPLE = CHECKOUT / "config/monitoring"


@pytest.fixture
def monitor(tmp_path, monkeypatch, capsys):
    def run(*arguments, expect=0):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", ["riskcore", "monitor", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        assert stop.value.code == expect, printed
        return printed

    return run


def test_two_commands_give_the_local_interval(tmp_path, monitor):
    save(tmp_path / "reports.csv", simulate_reports(1, 400, 5.0).assign(mach_assigned="yes"))
    text = monitor("reports.csv", "--separation-nm", 30, "--out", "my café", expect=1).out
    assert "NOT MET" in text
    assert text.startswith("These data support no interval from the fitted scale alone")
    riskcore(*shlex.split(text.splitlines()[-1])[1:], "--cores", 1, cwd=tmp_path)

    out = tmp_path / "my café"
    assert [path.read_bytes()[1:4] for path in out.glob("*.png")] == [b"PNG"] * 3
    scale_kt = yaml.safe_load((out / "study.yaml").read_text())["sweeps"]["local"]["speed_scale_kt"]
    point = {"separation_nm": 30, "rnp_nm": 4, "speed_limit_kt": 75, "speed_scale_kt": scale_kt}
    with xr.open_dataset(out / "results/local/limits.nc") as limits:
        assert not limits["status"].any()
        interval_min = float(limits["limit"].sel(separation_law="uniform"))
    risk = api.risk("longitudinal", interval_min=interval_min, **point)
    assert risk == pytest.approx(5e-9, rel=0.01, abs=0)
    assert "too few data to trust local" in (out / "results/report.html").read_text()


@pytest.mark.usefixtures("wording_only")
def test_json_is_one_object(tmp_path, monitor):
    files = EXAMPLE / "synthetic_reports.csv", "--latency", EXAMPLE / "synthetic_latencies.csv"
    done = monitor(*files, "--separation-nm", 30, "--json")
    data = json.loads(done.out)
    assert (data["pairs"], done.err) == (2 * 599, "")
    assert data["speed_scale_kt"] == pytest.approx(2, rel=0.1)
    assert [c["verdict"] for c in data["criteria"][-3:]] == ["met", "too little data", "met"]
    assert (tmp_path / data["study"]).is_file()


def test_an_input_in_the_way_of_an_output_is_bad_input_and_is_kept(tmp_path, monitor):
    reports = save(tmp_path / "findings.csv", flight("A", 0))
    before = reports.read_text()
    done = monitor(reports, "--separation-nm", 30, "--out", ".", "--json", expect=2)
    assert (done.out, reports.read_text()) == ("", before)
    assert "give another --out" in done.err


def test_a_time_based_minimum_gives_a_time_based_study(tmp_path, monitor):
    save(tmp_path / "a.csv", simulate_reports(1, 300, legs=1, gaps_min=(7, 60)))
    done = monitor("a.csv", "--separation-min", 5, "--json")
    data = json.loads(done.out)
    assert (data["separation_nm"], data["separation_min"]) == (None, 5)
    assert 0 < data["intervals_min"]["unseen_tail"] < data["intervals_min"]["local"]
    sweeps = load_study(tmp_path / data["study"]).sweeps
    assert [sweep.model.name for sweep in sweeps.values()] == ["time_based"] * 2


def test_a_minimum_is_needed(monitor):
    assert "either --separation-nm or --separation-min" in monitor("a", expect=2).err
