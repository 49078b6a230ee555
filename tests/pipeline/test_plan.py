"""Which products an edit to the study, the code or a library makes out of date."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

from riskcore import fingerprint
from riskcore.engine import code
from riskcore.errors import RunError
from riskcore.models.registry import get_model
from riskcore.pipeline.plan import plan
from riskcore.sources import SOURCES
from riskcore.study.study import parse_study

STUDY = """\
title: A case
sweeps:
  a:
    model: longitudinal
    separation_nm: [20, 30]
    rnp_nm: 4
    speed_scale_kt: 5.5
    speed_limit_kt: 75
    solve: interval_min
    uncertain: {speed_scale_kt: {uniform: [4.5, 6.5]}}
  b: {model: parallel_routes, separation_nm: [6, 8], opposite_direction_tracks: 1}
tables:
  key: {sweep: b, title: Rates}
"""
PAGES = {"report.html", "explore.html", "tables.xlsx"}


def products(text=STUDY):
    return plan(parse_study(text), Path("out"))


def changed_by(old, new):
    """By name, with the parts under the name of their sweep."""
    assert old in STUDY
    before, after = products(), products(STUDY.replace(old, new))
    files = [file for file in after if after[file].digest != before[file].digest]
    return {file.removeprefix(".riskcore/parts/") for file in files}


def test_an_edit_to_the_study_touches_only_what_reads_it():
    rendered_a = {"a/table.md", "a/agreement.json", "a/figures.json", "a/parts.json"}
    assert changed_by("A case", "Another") == PAGES
    assert changed_by("[20, 30]", "[30, 20.0]") == {"report.html"}  # which shows the study's text
    assert changed_by("Rates", "Risks") == {
        "tables/key.md",
        "b/figures.json",
        "b/parts.json",
        *PAGES,
    }
    assert changed_by("6.5]", "7]") == {"a/uncertainty.nc", *rendered_a, *PAGES}
    solved = {"a/limits.nc", "a/uncertainty.nc", *rendered_a, *PAGES}
    assert changed_by("    solve:", "    tls: 1e-9\n    solve:") == solved
    assert changed_by("[20, 30]", "[20, 25, 30]") == {"a/risk.nc", *solved}


@pytest.fixture
def after_editing(monkeypatch):
    """A function that gives the products, as a process would see them after an edit to a file."""
    study = parse_study(STUDY)

    def forget():
        fingerprint.code_fingerprint.cache_clear()
        fingerprint._hash.cache_clear()

    def edited(name):
        with monkeypatch.context() as patch:
            patch.setitem(SOURCES, name, SOURCES[name]._replace(content=b"edited"))
            forget()
            return plan(study, Path("out"))

    plan(study, Path("out"))  # the imports are read from the true sources
    yield edited
    forget()


def under(*folders):
    return [name for name in SOURCES if name.startswith(folders) and not name.endswith(".md")]


def test_every_module_that_a_number_passes_through_is_in_its_key(after_editing):
    """A new module of the engine is either in the keys or named here."""
    starting = {"connect", "slurm", "patience"}
    reading = {"verify", "consistency", "wording", "diff", "datasets", "questions", "prune"}
    no_number = {"provenance", *starting, *reading}
    before = products()
    for name in under("engine/", "models/circular343/laws/", "models/circular343/integrals/"):
        after = after_editing(name)
        keys = [
            after[file].archive.work.key != before[file].archive.work.key
            for file in ("a/limits.nc", "a/uncertainty.nc")
        ]
        assert all(keys) or Path(name).stem in no_number, name

    def stale(name, file):
        return after_editing(name)[file].archive.work.key != before[file].archive.work.key

    for name in ("engine/tasks.py", "engine/fill.py", "engine/store.py", "models/points.py"):
        assert stale(name, "a/risk.nc")
    assert not stale("engine/solver.py", "a/risk.nc")
    assert stale("models/lateral/parallel_routes.py", "b/risk.nc")
    assert not stale("models/lateral/parallel_routes.py", "a/risk.nc")


def test_every_file_that_shapes_a_result_is_in_its_digest(after_editing):
    before = products()
    assert after_editing("engine/provenance.py")["a/risk.nc"].digest != before["a/risk.nc"].digest
    for name in under("reporting/", "published/", "pipeline/steps.py"):
        after = after_editing(name)
        stale = {file for file in after if after[file].digest != before[file].digest}
        assert stale == {file for file in after if not file.endswith(".nc")}, name


def test_the_quick_search_for_imports_misses_none():
    for module, file in fingerprint._MODULE_FILES.items():
        package = module if file.endswith("__init__.py") else module.rpartition(".")[0]
        expected = set()
        for node in ast.walk(ast.parse(SOURCES[file].content)):
            if isinstance(node, ast.Import):
                expected |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package)
                expected |= {source, *(f"{source}.{alias.name}" for alias in node.names)}
        assert expected <= set(fingerprint.imported_names(module)), module


def test_other_libraries_share_no_points_and_no_tasks(monkeypatch):
    before, ours = products(), code.Code.of(get_model("longitudinal"))
    monkeypatch.setattr(code, "_library_versions", lambda: {**ours.libraries, "numpy": "1.0"})
    assert products()["a/risk.nc"].archive.work.key != before["a/risk.nc"].archive.work.key
    assert code.Code.of(get_model("longitudinal")).fingerprint == ours.fingerprint
    with pytest.raises(RunError, match=r"libraries differ .*numpy 1\.0, not"):
        ours.require()
