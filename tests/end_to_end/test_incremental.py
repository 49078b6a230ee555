"""An edit costs only what it touches, and never leaves a stale number."""

import os
import shutil

import numpy as np

from tests.commands import BIN, run_command
from tests.end_to_end.sandbox import TOY_STUDY

RESULTS = ("toy/risk.nc", "toy/limits.nc")


def counts(dataset):
    return dataset.attrs["points_computed"], dataset.attrs["points_reused"]


def test_editing_the_grid_computes_only_new_points(sandbox):
    sandbox.run(TOY_STUDY)
    assert counts(sandbox.result()) == (10, 0)

    larger = TOY_STUDY.replace("[1, 2]", "[3, 1, 2]")
    before = sandbox.stamps(*RESULTS)
    assert "toy: 5 points new, 10 reused" in sandbox.run(larger, "--dry-run").stdout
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
    assert "Not part of this study, and left as they were: toy" in done.stdout


def test_each_edit_reruns_only_its_stage_under_plain_snakemake(sandbox):
    def snakemake(text):
        sandbox.study.write_text(text)
        shutil.rmtree(sandbox.code / ".snakemake", ignore_errors=True)
        options = ("--configfile", sandbox.study, "--config", f"out={sandbox.out}")
        run_command(
            BIN / "snakemake", "--cores", "all", *options, cwd=sandbox.code, env=sandbox.env
        )
        return sandbox.stamps(*RESULTS, "toy/table.md")

    def changed(old, new):
        return [a != b for a, b in zip(old, new, strict=True)]

    first = snakemake(TOY_STUDY)
    assert [path.parent.name for path in sandbox.out.glob("*/risk.nc")] == ["toy"]
    assert snakemake(TOY_STUDY) == first

    stricter = "tls: 1e-9\n" + TOY_STUDY
    second = snakemake(stricter)
    assert changed(first, second) == [False, True, True]
    limit = sandbox.result("toy/limits.nc").limit.sel(traffic=1)
    assert limit == 20.724  # ln 1e9 = 20.7233, to the safe side

    retitled = stricter + "    table: {title: Another heading}\n"
    third = snakemake(retitled)
    assert changed(second, third) == [False, False, True]

    # An edit that keeps the file's size and time, which Python's bytecode cache would miss.
    source = sandbox.code / "riskcore/models/toy.py"
    stat = source.stat()
    sandbox.edit("models/toy.py", "GAIN = 1.0", "GAIN = 10.")
    os.utime(source, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert changed(third, snakemake(retitled)) == [True, True, True]
    assert counts(sandbox.result()) == (10, 0)
    assert sandbox.result("toy/limits.nc").limit.sel(traffic=1) == 23.026  # ln 1e10 = 23.0259


def test_editing_one_model_leaves_the_others_alone(sandbox):
    study = TOY_STUDY + (
        "  other: {model: longitudinal, separation_nm: 30, rnp_nm: 4, speed_scale_kt: 5.5,"
        " speed_limit_kt: 75, interval_min: 12}\n"
    )
    sandbox.run(study)
    sandbox.edit("models/toy.py", "GAIN = 1.0", "GAIN = 10.0")
    forecast = sandbox.run(study, "--dry-run").stdout
    assert "toy: 10 points new, 0 reused" in forecast
    assert "other: 0 points new, 1 reused" in forecast

    # A module that the model only imports counts too.
    sandbox.edit("models/points.py", "import numpy as np", "import numpy as np  # edited")
    assert "other: 1 points new, 0 reused" in sandbox.run(study, "--dry-run").stdout


def test_going_back_damage_and_deletion_give_the_right_result(sandbox):
    sandbox.out.mkdir()
    (sandbox.out / "agreement.json").write_text("of another study, whose record is gone")
    (sandbox.out / "agreement.md").write_text("the user's own")
    assert "left as they were: agreement.md" in sandbox.run(TOY_STUDY).stdout
    assert not (sandbox.out / "agreement.json").exists()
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

    shutil.rmtree(sandbox.out / ".riskcore/points")
    (sandbox.out / "toy/limits.nc").write_bytes(b"damaged")
    before = sandbox.stamps("toy/risk.nc")
    sandbox.run()
    assert sandbox.stamps("toy/risk.nc") == before
    assert sandbox.result("toy/limits.nc").equals(original)
