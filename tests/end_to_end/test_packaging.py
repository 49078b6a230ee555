import os
import sys
import tomllib
import zipfile

import yaml

from tests.commands import CHECKOUT, run_command


def test_the_wheel_runs_a_study_outside_the_checkout(tmp_path):
    run_command(
        sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=CHECKOUT
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}

    def python(*words):
        return run_command(sys.executable, *words, **options).stdout

    root = python("-c", "from riskcore.pipeline.bundle import ROOT; print(ROOT)")
    assert root.strip() == str(tmp_path / "site/riskcore/bundle")
    assert "same_track" in python("-m", "riskcore", "run", "--dry-run")
    python("-m", "riskcore", "init", ".")
    python("-m", "riskcore", "run", "study.yaml")
    for name in ("report.html", "explore.html", "tables.xlsx", "agreement.csv"):
        assert (tmp_path / "results" / name).exists()
    assert (tmp_path / "site/riskcore/archived_wording.json").exists()

    module = 'module rc:\n    snakefile: riskcore.SNAKEFILE\n    config: {"study": "study.yaml"}\n'
    (tmp_path / "Snakefile").write_text(f"import riskcore\n{module}use rule * from rc as rc_*\n")
    assert "rc_report_page" in python("-m", "snakemake", "--summary")


def test_the_conda_environment_matches_the_package():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    conda = yaml.safe_load((CHECKOUT / "environment.yml").read_text())["dependencies"]
    expected = [f"python{project['requires-python']}", "pip", *project["dependencies"]]
    # Bioconda's full `snakemake` brings packages that do not exist for Windows.
    assert conda == [x.lower().replace("snakemake", "snakemake-minimal") for x in expected]
