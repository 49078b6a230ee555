"""Which products an edit to the study, the code or a library makes out of date."""

import ast
import json
import os
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

from riskcore import fingerprint
from riskcore.engine import code
from riskcore.errors import RunError
from riskcore.models.registry import get_model
from riskcore.pipeline.plan import made_with, plan
from riskcore.sources import SOURCES
from riskcore.study.study import parse_study
from tests.commands import CHECKOUT, run_command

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
    samples: 64
  b: {model: parallel_routes, separation_nm: [6, 8], opposite_direction_tracks: 1}
tables:
  key: {sweep: b, title: Rates}
"""
PAGES = {"report.html", "explore.html", "tables.xlsx"}
LISTING_IMPORTS = """
import json, sys
from pathlib import Path
from riskcore.engine import archive
from riskcore.engine.clusters.workers import Workers
from riskcore.sources import SOURCES
from riskcore.study.study import load_study

def note(name):
    paths = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
    Path(name).write_text(json.dumps([file for file in SOURCES if SOURCES[file].path in paths]))

a, b = load_study(Path("study.yaml")).sweeps.values()
for make in (archive.risk_archive, archive.limits_archive, archive.uncertainty_archive):
    make(a, Path("a")).write(Workers(), Path("store").absolute())
archive.risk_archive(b, Path("b")).write(Workers())
note("computing")

from riskcore.cli.run import run
run(Path("study.yaml"), cores=1, store=Path("store"))
note("rendering")
"""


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


def test_the_files_of_what_has_left_the_study_are_told_from_the_others():
    own = "a/limits.nc a/table.csv tables/key.csv figures/map.svg figures/a.risk.svg summary.txt"
    own += " agreement.md figures/computed.printed.routes.svg"
    gone = "c/limits.nc c/table.csv tables/old.csv figures/a.svg figures/map.risk.svg"
    found = products(STUDY + "figures: {map: {sweep: a, x: interval_min}}")
    assert [file for file in f"{own} {gone}".split() if made_with(file) in found] == own.split()


def test_a_result_is_written_again_for_a_name_that_differs_only_in_case():
    renamed = products(STUDY.replace("  a:", "  A:"))
    assert renamed["A/risk.nc"].digest != products()["a/risk.nc"].digest


@pytest.fixture
def after_editing(monkeypatch):
    """A function that gives the products whose `measure` an edit to a file would change."""
    study = parse_study(STUDY)

    def forget():
        fingerprint.code_fingerprint.cache_clear()
        fingerprint._hash.cache_clear()

    def edited(name, measure):
        with monkeypatch.context() as patch:
            patch.setitem(SOURCES, name, SOURCES[name]._replace(content=b"edited"))
            forget()
            after = plan(study, Path("out"))
        return {file for file in before if measure(before[file]) != measure(after[file])}

    before = plan(study, Path("out"))  # the imports are read from the true sources
    yield edited
    forget()


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    """The files that a process has imported after computing the study, and after rendering it."""
    folder = tmp_path_factory.mktemp("loaded")
    (folder / "study.yaml").write_text(STUDY)
    env = os.environ | {"PYTHONPATH": str(CHECKOUT)}
    run_command(sys.executable, "-c", LISTING_IMPORTS, cwd=folder, env=env)
    return [json.loads((folder / name).read_text()) for name in ("computing", "rendering")]


def test_an_edit_to_any_module_that_computes_changes_the_key_of_its_points(after_editing, loaded):
    def stale(name):
        return after_editing(name, lambda p: p.archive and p.archive.work.key)

    computing = [name for name in loaded[0] if name.startswith(("engine/", "models/"))]
    assert [name for name in computing if not stale(name)] == ["engine/results/provenance.py"]

    assert stale("engine/tasks.py") == {"a/risk.nc", "a/limits.nc", "a/uncertainty.nc", "b/risk.nc"}
    assert stale("engine/solving/solver.py") == {"a/limits.nc", "a/uncertainty.nc"}
    assert stale("models/lateral/parallel_routes.py") == {"b/risk.nc"}


def test_an_edit_to_any_module_that_renders_makes_its_files_again(after_editing, loaded):
    def stale(name):
        return after_editing(name, lambda product: product.digest)

    rendered = {file for file in products() if not file.endswith(".nc")}
    data = [name for name in SOURCES if name.endswith((".html", ".css", ".js", ".csv"))]
    for name in [*loaded[1], *data]:
        if name.startswith(("reporting/", "published/", "pipeline/steps")):
            assert stale(name) == rendered, name
        elif name.startswith(("engine/", "models/", "study/")):
            assert stale(name), name
    assert "a/risk.nc" in stale("engine/results/provenance.py")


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
