"""What the pipeline costs: whole `riskcore run` commands, timed from outside."""

import json
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import psutil

from benchmarks.parts import run_named
from riskcore.engine.computations import risk_work
from riskcore.pipeline.bundle import SHIPPED_STUDY
from riskcore.study.sweep import read_sweep

CROSSING = {
    "model": "longitudinal",
    "separation_nm": {"from": 10, "to": 30, "step": 1},
    "rnp_nm": [2, 4, 10],
    "speed_scale_kt": [2.5, 5.5],
    "speed_limit_kt": [50, 75],
    "angle_deg": {"from": 2, "to": 90, "step": 2},
    "interval_min": {"from": 0, "to": 30, "step": 1},
}


class Usage(NamedTuple):
    seconds: float
    largest_process_mb: float


def measure(*arguments: object) -> Usage:
    started = time.perf_counter()
    command = [sys.executable, "-m", "riskcore", *map(str, arguments)]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    peak_kb = 0
    while process.poll() is None:
        with suppress(psutil.Error, OSError, IndexError):
            for member in [process, *process.children(recursive=True)]:
                # Linux keeps each process's peak, so none is missed between two looks.
                status = Path(f"/proc/{member.pid}/status").read_text()
                peak_kb = max(peak_kb, int(status.split("VmHWM:")[1].split()[0]))
        with suppress(psutil.TimeoutExpired):
            process.wait(1)
    if process.wait():
        raise SystemExit(f"failed: {' '.join(command)}")
    return Usage(time.perf_counter() - started, peak_kb / 1024)


def run_sweep(sweep: dict[str, Any], cores: int) -> Usage:
    with TemporaryDirectory() as scratch:
        study = Path(scratch) / "study.yaml"
        study.write_text(json.dumps({"sweeps": {"bench": sweep}}))
        return measure("run", study, "--out", Path(scratch) / "out", "--cores", cores)


def bare_kernel_seconds(part: int = 0, parts: int = 1) -> float:
    """A share of the same blocks in a plain loop, with no cluster, store, file or report."""
    work = risk_work(read_sweep("bench", CROSSING))
    work.task(next(work.blocks()), np.arange(1))()  # loads the compiled kernel
    started = time.perf_counter()
    for block in list(work.blocks())[part::parts]:
        work.task(block, np.arange(block.size))()
    return time.perf_counter() - started


def workers() -> None:
    """Two bare processes show how much the machine's second core is worth."""
    bare_one, one = bare_kernel_seconds(), run_sweep(CROSSING, cores=1).seconds
    with ProcessPoolExecutor(2) as pool:
        bare_two = mean(pool.map(bare_kernel_seconds, (0, 1), (2, 2)))
    two = run_sweep(CROSSING, cores=2).seconds
    print(f"Crossing sweep of {read_sweep('bench', CROSSING).size:,} points")
    for cores, bare, run in ("one core", bare_one, one), ("two cores", bare_two, two):
        print(
            f"  {cores}: bare kernels {bare:.1f} s, riskcore run {run:.1f} s, {run / bare - 1:+.0%}"
        )
    print(f"  two are {one / two:.2f} times as fast as one; bare kernels {bare_one / bare_two:.2f}")


def growth() -> None:
    seconds = []
    for separations in (50, 500):
        sweep = {
            "model": "longitudinal",
            "separation_nm": np.linspace(10, 40, separations).round(3).tolist(),
            "rnp_nm": [1, 2, 3, 4, 10],
            "speed_scale_kt": {"from": 2, "to": 6.5, "step": 0.5},
            "speed_limit_kt": [50, 75],
            "offset_nm": [0, 0.5, 1, "random"],
            "tau_model": ["mod0", "mod2", "mod5", "mod7"],
            "interval_min": {"from": 0, "to": 24, "step": 1},
            "solve": "interval_min",
        }
        usage = run_sweep(sweep, cores=2)
        seconds.append(usage.seconds)
        print(
            f"{read_sweep('bench', sweep).size:,} points, solved: {usage.seconds:.1f} s, "
            f"largest process {usage.largest_process_mb:.0f} MB"
        )
    print(f"  ten times the grid takes {seconds[1] / seconds[0]:.1f} times as long")


def shipped() -> None:
    """A cold run, then the edits, each on top of the last."""
    text = SHIPPED_STUDY.read_text(encoding="utf-8")
    edits = {
        "nothing to do": ("", ""),
        "one more value in a small sweep": (
            "model: reciprocal\n    separation_nm: [20, 30]",
            "model: reciprocal\n    separation_nm: [20, 25, 30]",
        ),
        "a new title": ("\ntitle: ", "\ntitle: Draft of "),
    }
    with TemporaryDirectory() as scratch:
        study = Path(scratch) / "study.yaml"

        def seconds() -> float:
            study.write_text(text, encoding="utf-8")
            return measure("run", study, "--out", Path(scratch) / "out", "--cores", 2).seconds

        cold = seconds()
        print(f"Shipped study on two cores: {cold:.1f} s into an empty folder")
        for name, (old, new) in edits.items():
            assert old in text
            text = text.replace(old, new, 1)
            edited = seconds()
            print(f"  {name}: {edited:.1f} s, {edited / cold:.1%} of that")


if __name__ == "__main__":
    run_named(shipped, workers, growth)
