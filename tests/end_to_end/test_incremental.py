"""An edit costs only what it touches, and never leaves a stale number."""

import os
import py_compile
import time

import numpy as np

from tests.end_to_end.sandbox import TOY_STUDY

RESULTS = ("toy/risk.nc", "toy/limits.nc")
DOUBLING = """
_compute_risk = compute_risk
def compute_risk(*arguments):
    arrays = _compute_risk(*arguments)
    return arrays | {"risk": 2 * arrays["risk"]}
"""
RELOADING = """
import importlib, pathlib
from riskcore.engine.code import Code
from riskcore.errors import RunError
from riskcore.models import toy

code, path = Code.of(toy.MODEL), pathlib.Path(toy.__file__)
original = path.read_text()
path.write_text(original.replace("GAIN = 1.0", "GAIN = 10.0"))
assert importlib.reload(toy).GAIN == 10
path.write_text(original)  # the file is as it was, but the module is not
try:
    with code.loaded():
        pass
except RunError as error:
    print(error)
"""


def counts(dataset):
    return dataset.attrs["points_computed"], dataset.attrs["points_reused"]


def test_editing_the_grid_computes_only_new_points(sandbox):
    sandbox.run(TOY_STUDY)
    assert counts(sandbox.result()) == (10, 0)

    larger = TOY_STUDY.replace("[1, 2]", "[3, 1, 2]")
    before = sandbox.stamps(*RESULTS)
    forecast = sandbox.run(larger, "--dry-run").stdout
    assert "toy: 5 points new, 10 reused" in forecast
    assert "core-hours" in forecast
    assert sandbox.stamps(*RESULTS) == before
    sandbox.run()
    risk = sandbox.result()
    assert counts(risk) == (5, 10)
    assert counts(sandbox.result("toy/limits.nc")) == (1, 2)
    np.testing.assert_array_equal(risk.risk, risk.traffic * np.exp(-risk.gap_nm))

    before = sandbox.stamps(*RESULTS)
    sandbox.run(
        "sweeps:\n  toy: {solve: gap_nm, gap_nm: [30, 25.0, 20, 15, 1e1], delay_s: 0,"
        " traffic: [1.0, 2, 3], model: toy}"
    )
    assert sandbox.stamps(*RESULTS) == before

    done = sandbox.run(TOY_STUDY.replace("  toy:", "  renamed:").replace("[1, 2]", "3"))
    assert counts(sandbox.result("renamed/risk.nc")) == (0, 5)
    assert "Not part of this study, and left as they were: toy\n" in done.stdout
    assert not list(sandbox.out.glob("figures/toy.*"))


def test_an_edit_to_the_code_reaches_the_results(sandbox):
    def limit_after_run():
        sandbox.snakemake("out/toy/limits.nc", "--cores", "1")
        assert counts(sandbox.result()) == (10, 0)
        return sandbox.result("toy/limits.nc").limit.sel(traffic=1)

    sandbox.study.write_text(TOY_STUDY)
    assert limit_after_run() == 19.114  # ln 2e8 = 19.1138, to the safe side

    # An edit that keeps the file's size and time, which Python's usual bytecode cache would miss.
    source = sandbox.code / "riskcore/models/toy.py"
    stat = source.stat()
    py_compile.compile(source, invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP)
    sandbox.edit("models/toy.py", "GAIN = 1.0", "GAIN = 10.")
    os.utime(source, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert limit_after_run() == 21.417  # ln 2e9 = 21.4164

    with (sandbox.code / "riskcore/engine/tasks.py").open("a") as tasks:
        tasks.write(DOUBLING)
    sandbox.snakemake("out/toy/risk.nc", "--cores", "1")
    risk = sandbox.result().risk
    np.testing.assert_allclose(risk, 20 * risk.traffic * np.exp(-risk.gap_nm))


def test_a_reload_runs_the_new_code_and_keeps_nothing_from_it(sandbox):
    assert "toy.py has changed on disk" in sandbox.python(RELOADING).stdout


def test_going_back_damage_and_deletion_give_the_right_result(sandbox):
    sandbox.skip_figures()
    sandbox.out.mkdir()
    (sandbox.out / "agreement.json").write_text("the user's own")
    (sandbox.out / "agreement.md").write_text("the user's own")
    assert "left as they were: agreement.json, agreement.md" in sandbox.run(TOY_STUDY).stdout
    assert (sandbox.out / "agreement.json").read_text() == "the user's own"
    original = sandbox.result("toy/limits.nc")
    sandbox.run(TOY_STUDY.replace("    solve: gap_nm\n", "").replace("[1, 2]", "7"))
    assert not (sandbox.out / "toy/limits.nc").exists()

    for entry in sandbox.stored():
        content = bytearray(entry.read_bytes())
        content[-20] ^= 1
        entry.write_bytes(content)
    sandbox.run(TOY_STUDY)
    assert counts(sandbox.result()) == (10, 0)
    assert sandbox.result("toy/limits.nc").equals(original)

    store = (sandbox.out / ".riskcore/points").rename(sandbox.root / "store")
    entries = {path: path.stat().st_mtime_ns for path in store.glob("*/*.points")}
    before = sandbox.stamps(*RESULTS)
    sandbox.run(None, "--store", store, "--force")
    assert counts(sandbox.result()) == (10, 0)
    assert set(sandbox.stamps(*RESULTS)).isdisjoint(before)
    assert {path: path.stat().st_mtime_ns for path in store.glob("*/*.points")} != entries
    assert not (sandbox.out / ".riskcore/points").exists()

    (sandbox.out / "toy/limits.nc").write_bytes(b"damaged")
    os.utime(sandbox.out / "toy/risk.nc", (time.time() + 3600,) * 2)  # copied from further east
    before = (sandbox.out / "toy/risk.nc").stat().st_ino
    sandbox.run()
    assert (sandbox.out / "toy/risk.nc").stat().st_ino == before
    assert sandbox.result("toy/limits.nc").equals(original)
