"""How many workers one submitting process can feed: its share of the work, and a simulation."""

import logging
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import psutil
from distributed import Client, LocalCluster

from benchmarks.parts import run_named
from riskcore.engine.archive import Archive, risk_archive
from riskcore.engine.computations import risk_work
from riskcore.engine.connect import start_local
from riskcore.engine.work import Work
from riskcore.engine.workers import Workers
from riskcore.models.model import Arrays
from riskcore.pipeline.bundle import SHIPPED_STUDY
from riskcore.study.study import load_study
from riskcore.study.sweep import read_sweep

SECONDS_PER_THREAD = 60
SECONDS_PER_POINT = 0.003
# Threads, the processes that hold them, and how many times faster the stand-in sleeps. Overheads
# are not shrunk with the sleep, so they weigh that many times more than in a real run.
CLUSTERS = ((8, 2, 10), (64, 2, 4), (512, 4, 2))


class Cost(NamedTuple):
    wall_s: float
    submitter_s: float
    workers_s: float


def cost_of(action: Callable[[], object]) -> Cost:
    """The wall time, and the CPU times of this process and of its children."""
    children = psutil.Process().children(recursive=True)

    def clocks() -> list[float]:
        return [
            time.perf_counter(),
            time.process_time(),
            sum(sum(c.cpu_times()[:2]) for c in children),
        ]

    before = clocks()
    action()
    return Cost(*np.subtract(clocks(), before))


def submitter() -> None:
    """CPU time of this process, with its scheduler, against that of two real workers."""
    sweeps = load_study(SHIPPED_STUDY).sweeps
    with closing(Workers(partial(start_local, 2, lambda message: None), 0)) as workers:
        for name in ("same_track", "crossing"):
            with TemporaryDirectory() as scratch:
                archive = risk_archive(sweeps[name], Path(scratch) / name)
                work, block = archive.work, next(archive.work.blocks())
                warm_up = ((None, work.task(block, np.arange(1))) for _ in range(8))
                list(workers.run(work.code, warm_up))  # loads the kernel
                idle = cost_of(partial(time.sleep, 2))
                run = cost_of(partial(archive.write, workers, Path(scratch) / "points"))
            net = run.submitter_s - idle.submitter_s * run.wall_s / idle.wall_s
            print(
                f"{name}, per point: workers {1e6 * run.workers_s / work.size:.1f} µs, "
                f"submitter {1e6 * net / work.size:.2f} µs, or 1 to {run.workers_s / net:.0f}; "
                f"with what dask spends even when idle, 1 to {run.workers_s / run.submitter_s:.0f}"
            )


def stand_in(dtypes: dict[str, str], points: int, seconds: float) -> Arrays:
    """Random numbers compress worse than real ones."""
    time.sleep(seconds)
    random = np.random.default_rng(points)
    return {name: random.random(points).astype(dtype) for name, dtype in dtypes.items()}


def simulated_work(threads: int, shrink: float) -> Work:
    grid = {
        "model": "longitudinal",
        "rnp_nm": [1, 2, 4, 10],
        "speed_scale_kt": [2.5, 5.5],
        "speed_limit_kt": [50, 75],
        "angle_deg": {"from": 2, "to": 90, "step": 2},
        "interval_min": {"from": 0, "to": 27, "step": 1},
    }
    per_separation = read_sweep("simulated", grid | {"separation_nm": 20}).size
    count = round(threads * SECONDS_PER_THREAD / SECONDS_PER_POINT / per_separation)
    grid["separation_nm"] = np.linspace(10, 40, count).round(4).tolist()
    work = risk_work(read_sweep("simulated", grid))
    sleep_per_point = SECONDS_PER_POINT / shrink
    return replace(
        work,
        seconds_per_point=SECONDS_PER_POINT,
        task=lambda block, flat: partial(
            stand_in, dict(work.dtypes), flat.size, flat.size * sleep_per_point
        ),
    )


def simulated() -> None:
    print(
        "SIMULATED: tasks sleep for their estimated time, a minute for each thread. "
        "The scheduler, the store and the file are real."
    )
    for threads, processes, shrink in CLUSTERS:
        work = simulated_work(threads, shrink)
        with (
            LocalCluster(
                n_workers=processes,
                threads_per_worker=threads // processes,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                worker_dashboard_address=None,
                silence_logs=logging.CRITICAL,
            ) as cluster,
            Client(cluster) as client,
            closing(Workers.on_client(client)) as workers,
            TemporaryDirectory() as scratch,
        ):
            client.run(work.code.require)  # imports riskcore
            archive = Archive(work, Path(scratch) / "sweep/risk.nc")
            seconds, cpu, _ = cost_of(partial(archive.write, workers, Path(scratch) / "points"))
        ideal = work.size * SECONDS_PER_POINT / shrink / threads
        print(
            f"  {threads:3} threads, {work.size:10,} points, sleep shrunk {shrink:2} times: "
            f"{seconds:.1f} s for an ideal {ideal:.1f} s, {ideal / seconds:.0%} of ideal; "
            f"submitter and scheduler {cpu:.1f} s of CPU"
        )


if __name__ == "__main__":
    run_named(submitter, simulated)
