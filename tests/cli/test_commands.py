import json

import pytest

from riskcore import __version__
from riskcore.models.registry import MODULES
from tests.commands import riskcore

AIRSPACE = ("separation_nm=30", "rnp_nm=4", "speed_scale_kt=5.5", "speed_limit_kt=75")


def test_a_newcomers_first_study(tmp_path):
    folder = tmp_path / "étude {1} $HOME's"
    riskcore("init", folder)
    assert "exists already" in riskcore("init", folder, expect=2).stderr
    done = riskcore("run", folder / "study.yaml", "--out", folder / "out")
    assert "offset_nm [0, 0.5, random]" in done.stdout
    assert "20.7" in done.stdout
    assert "10.2" in (folder / "out/oceanic/table.md").read_text()
    progress = ("Computing", "Starting a local cluster", "Writing")  # on a slow machine
    assert all(line.startswith(progress) for line in done.stderr.splitlines())
    assert "is a folder" in riskcore("verify", folder / "out", expect=2).stderr
    assert {path.name for path in (folder / "out/oceanic").iterdir()} == {
        "risk.nc",
        "limits.nc",
        "table.md",
        "table.csv",
        "agreement.json",
    }
    assert "The file agrees" in riskcore("verify", folder / "out/oceanic/limits.nc").stdout


def test_a_bad_study_is_refused_before_anything_is_written(tmp_path):
    (tmp_path / "study.yaml").write_text("sweeps: {a: {model: longitudinal, rnp: 4}}")
    failed = riskcore("run", "study.yaml", "--out", "out", expect=2, cwd=tmp_path)
    assert failed.stderr.startswith("error: study.yaml: sweep 'a': unknown key 'rnp'")
    assert not (tmp_path / "out").exists()


def test_single_questions():
    risk = json.loads(
        riskcore("risk", "longitudinal", *AIRSPACE, "interval_min=12", "--json").stdout
    )
    assert risk["risk"] == pytest.approx(1.58828e-8, rel=1e-5)
    assert "at most 10.2" in riskcore("solve", "longitudinal", "interval_min", *AIRSPACE).stdout
    never = riskcore("solve", "longitudinal", "interval_min", *AIRSPACE, "--tls", "1e-30", "--json")
    assert json.loads(never.stdout).items() >= {"limit": None, "status": "never_met"}.items()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("risk", "longitudinal", "--separation-nm", "30"), "separation_nm=VALUE"),
        (("risk", "longitudinal", *AIRSPACE, "interval_min=[1, 2]"), "several values"),
        (("risk", "longitudinal", *AIRSPACE, "rnp_nm=2"), "given twice"),
        (("verify", "missing.nc"), "cannot read"),
        (("run", "missing.yaml"), "cannot read"),
        (("run", "--dry-run", "--out", "back\\slash"), "choose another folder"),
    ],
)
def test_bad_input_exits_with_2(arguments, message):
    assert message in riskcore(*arguments, expect=2).stderr


def test_help_version_and_models():
    assert "Examples:" in riskcore("--help").stdout
    assert riskcore("--version").stdout == f"riskcore {__version__}\n"
    listing = riskcore("models").stdout
    assert all(f"{name}: " in listing for name in MODULES)
    assert "speed_kt [knot], default 480" in listing
