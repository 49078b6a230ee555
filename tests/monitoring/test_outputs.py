import csv
import json
import textwrap
from dataclasses import replace

import numpy as np
import pytest
import yaml

from riskcore.errors import InputError
from riskcore.monitoring.analysis.assessment import assess
from riskcore.monitoring.analysis.tail import Tail, Wide
from riskcore.monitoring.output.folder import replace_files
from riskcore.monitoring.output.local_study import local_study, sweeps_text
from riskcore.monitoring.output.outputs import write_outputs
from riskcore.monitoring.output.summary import as_data, as_text
from riskcore.monitoring.synthetic import example_files, simulate_reports
from riskcore.study.study import parse_study
from tests.commands import CHECKOUT
from tests.monitoring.samples import THIRTY_NM, assessed, flight, save, simulated


def local_sweep(assessment):
    text = "sweeps:\n" + textwrap.indent(sweeps_text(assessment, 4.0), "  ")
    parse_study(text)
    return yaml.safe_load(text)["sweeps"]["local"]


def summary(assessment):
    return as_text(assessment, local_study(assessment, 4.0))


def test_a_bound_that_misses_is_not_printed_as_meeting(tmp_path):
    # 2,900 messages on time show 0.05^(1/2900) = 99.897%.
    latencies = save(tmp_path / "latencies.csv", b"measure,seconds\n" + b"adsc,10\n" * 2900)
    text = summary(assessed(tmp_path, flight("A", 0), [latencies]))
    (line,) = [line for line in text.splitlines() if "99.9% within 180 s" in line]
    assert "(99.89-100.00)" in line
    assert line.endswith("too little data")


def test_the_study_errs_on_the_safe_side(tmp_path):
    assessment = assessed(tmp_path, simulate_reports(1, 500, gaps_min=(3, 60)))
    sweep, near = local_sweep(assessment), assessment.profile.near
    assert near.scale_kt < near.high_kt <= sweep["speed_scale_kt"] < near.high_kt + 0.01
    uniform, measured = sweep["separation_law"]
    above_nm = assessment.pairs.query("above <= 250")["above"]
    seen = [np.mean(above_nm <= edge_nm) for edge_nm in measured["edges_nm"][1:-1]]
    assert uniform == "uniform"
    assert np.all(np.cumsum(measured["weights"])[:-1] > seen)


@pytest.mark.parametrize(
    ("traffic", "limit_kt"),
    [({"scale_kt": 0.05}, 75), ({"scale_kt": 30.0}, 240), ({"gaps_min": (70, 90)}, 75)],
)
def test_the_model_accepts_the_study_of_unusual_traffic(tmp_path, traffic, limit_kt):
    sweep = local_sweep(assessed(tmp_path, simulate_reports(1, 400, **traffic)))
    assert sweep["speed_limit_kt"] == limit_kt


@pytest.mark.parametrize(("minutes", "limit_kt"), [(60, 125), (47, 240)])
def test_the_speed_limit_reaches_the_largest_error(tmp_path, minutes, limit_kt):
    rows = simulate_reports(1, 200).to_csv(index=False, header=False).splitlines()
    sweep = local_sweep(assessed(tmp_path, rows + flight("FAST", 0, minutes)))
    assert limit_kt <= sweep["speed_limit_kt"] <= 240


def test_the_speed_limit_of_each_sweep_leaves_its_own_tail_whole():
    assessment = simulated(1, 400, 4.0, legs=1)
    sweeps = yaml.safe_load(sweeps_text(assessment, 4.0))
    unseen = sweeps["unseen_tail"]
    assert sweeps["local"]["speed_limit_kt"] == 75
    assert unseen["speed_limit_kt"] >= 10 * max(unseen["speed_law"]["scales_kt"]) > 150


@pytest.mark.usefixtures("wording_only")
@pytest.mark.parametrize(
    "found", [{}, {"undecided": True}, {"fitted": Wide(0.004, 7.0)}], ids=lambda d: "".join(d)
)
def test_every_interval_comes_with_the_tail_that_is_not_ruled_out(tmp_path, found):
    assessment = replace(simulated(1, 100), tail=Tail(Wide(0.005, 8.0), **found))
    study = local_study(assessment, 4.0)
    for answer in (
        as_text(assessment, study),
        as_data(assessment, study)["conclusion"],
        write_outputs(assessment, study, tmp_path).read_text(),
        study.text.replace("#", ""),
    ):
        words = " ".join(answer.split())
        assert "20 min" in words and "cannot rule out a rarer tail wider than 8.0 kt" in words
    assert "wider than 8.0 kt is not ruled out" in parse_study(study.text).title


@pytest.mark.usefixtures("wording_only")
@pytest.mark.parametrize(("seconds", "supported"), [(b"20", True), (b"400", False)])
def test_latencies_that_fail_support_no_interval(tmp_path, seconds, supported):
    latencies = save(tmp_path / "latencies.csv", b"ACP" + (b"\n" + seconds) * 100)
    assessment = assessed(tmp_path, simulate_reports(1, 100), [latencies])
    study = local_study(replace(assessment, tail=Tail(Wide(0.005, 8.0))), 4.0)
    assert study.supported == supported
    assert study.cautions[0].startswith("These data support no interval as") != supported
    assert ("latencies that are not met" in parse_study(study.text).title) != supported


def test_a_scale_beyond_the_model_gives_no_study(tmp_path):
    assessment = assessed(tmp_path, simulate_reports(1, 400, 80.0))
    study = local_study(assessment, 4.0)
    assert (study.text, study.supported) == (None, False)
    assert "beyond the model's range" in study.cautions[0]


def test_a_file_with_no_leg_is_too_little_data(tmp_path, request):
    assessment = assessed(tmp_path, flight("A", 0)[:1])
    study = local_study(assessment, 4.0)
    data = json.loads(json.dumps(as_data(assessment, study), allow_nan=False))
    assert (data["pairs"], data["speed_scale_kt"], assessment.failed) == (0, None, False)
    assert {criterion["verdict"] for criterion in data["criteria"]} == {"too little data"}
    write_outputs(assessment, study, tmp_path)
    request.getfixturevalue("no_plots")
    assert "support no reporting interval" in (tmp_path / "report.html").read_text()
    assert not (tmp_path / "study.yaml").exists()

    (tmp_path / "report.html").write_text("another")
    assert write_outputs(assessment, study, tmp_path).name == "monitoring.html"
    assert (tmp_path / "report.html").read_text() == "another"


@pytest.mark.usefixtures("wording_only")
def test_a_users_text_stays_text(tmp_path):
    rows = simulate_reports(1, 100).to_csv(index=False, header=False).splitlines()
    rows += [*flight("=1+1", 0), *flight("B\x1b]0;x\x07", 1), "unusable"]
    assessment = assess([save(tmp_path / "a\ntls: 1\n$x^<b>.csv", rows)], THIRTY_NM)
    local, study = local_study(assessment, 4.0), tmp_path / "out/study.yaml"
    write_outputs(assessment, local, study.parent)
    assert "&lt;b&gt;.csv" in (study.parent / "report.html").read_text()
    assert set(yaml.safe_load(study.read_text())) == {"title", "tls", "sweeps"}
    assert "tls: 1" not in study.read_text().splitlines()
    assert all(line.isprintable() for line in as_text(assessment, local).split("\n"))
    with (study.parent / "below_minimum.csv").open() as file:
        (pair,) = csv.DictReader(file)
    assert (pair["leader"], pair["follower"]) == ("'=1+1", r"B\x1b]0;X\x07")
    assert len((study.parent / "findings.csv").read_text().splitlines()) == 2


def test_only_unedited_output_is_replaced_or_removed(tmp_path):
    study = tmp_path / "study.yaml"
    replace_files(tmp_path, {"study.yaml": b"first", "plot.png": b"old"})
    replace_files(tmp_path, {"study.yaml": None, "plot.png": b"new"})
    assert not study.exists()
    replace_files(tmp_path, {"study.yaml": b"second"})
    study.write_text("second, edited")
    for content in (b"third", None):
        with pytest.raises(InputError, match=r"study.yaml was edited.*--out"):
            replace_files(tmp_path, {"plot.png": b"newer", "study.yaml": content})
    assert (study.read_text(), (tmp_path / "plot.png").read_text()) == ("second, edited", "new")
    with pytest.raises(InputError, match="is a file"):
        replace_files(study / "below", {"plot.png": b""})


def test_the_shipped_example_comes_from_its_seed_and_says_so():
    folder = CHECKOUT / "config/monitoring"
    assert {path.name: path.read_text() for path in folder.glob("*.csv")} == example_files()
    assert all(name.startswith("synthetic_") for name in example_files())
    assert "**synthetic**" in (folder / "README.md").read_text()
