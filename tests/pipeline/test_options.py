"""Which study and folder Snakemake's config means."""

from pathlib import Path

import pytest

from riskcore.errors import InputError
from riskcore.pipeline.bundle import SHIPPED_STUDY
from riskcore.pipeline.options import Options

STUDY, MINE = Path("study.yaml"), Path("mine.yaml")


@pytest.fixture(autouse=True)
def config_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    STUDY.write_text("sweeps: {a: 1}")
    MINE.write_text("colour: red")


@pytest.mark.parametrize(
    ("config", "files", "study"),
    [
        ({}, [], SHIPPED_STUDY),
        ({"sweeps": {"a": 1}, "colour": "red"}, [MINE, STUDY], STUDY),
        ({}, [STUDY], STUDY),  # a module that was given no config
        ({"study": "other.yaml"}, [STUDY], Path("other.yaml")),
        ({"colour": "red"}, [MINE], MINE),
    ],
)
def test_the_study_is_the_one_that_was_given(config, files, study):
    options = Options.read(config | {"out": "./a/../2026.10/"}, files)
    assert (options.study, options.out) == (study, "2026.10")


@pytest.mark.parametrize(
    ("config", "files", "message"),
    [
        ({"sweeps": {"a": 1}, "study": "other.yaml"}, [STUDY], "give one study file"),
        ({"sweeps": {"a": 1}}, [], "give one study file"),
        ({"sweeps": {"a": 2}}, [STUDY], "--config sweeps is not an option"),
        ({"stduy": "other.yaml"}, [], "did you mean 'study'"),
        ({"out": 2026.1}, [], "start the path with ./"),
        ({"out": "{a}"}, [], "braces"),
    ],
)
def test_what_is_ambiguous_is_refused(config, files, message):
    with pytest.raises(InputError, match=message):
        Options.read(config, files)
