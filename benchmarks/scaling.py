"""How many workers one submitting process can feed: its share of the work, and a simulation."""

import logging
import time
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import psutil
from distributed import Client, LocalCluster

from benchmarks.parts import run_named
from riskcore.engine.archive import Archive
from riskcore.engine.clusters.connect import start_local
from riskcore.engine.clusters.workers import Workers
from riskcore.engine.computations import risk_work
from riskcore.engine.work import Task, Work
from riskcore.models.model import Arrays
from riskcore.pipeline.bundle import SHIPPED_STUDY
from riskcore.study.study import load_study
from riskcore.study.sweep import read_sweep

SECONDS_PER_THREAD = 60
SECONDS_PER_POINT = 0.003
# Threads, the processes that hold them, and how many times faster the stand-in sleeps. Overheads
# are not shrunk with the sleep, so they weigh that many times more than in a real run.
CLUSTERS = ((8, 2, 10), (64, 2, 5), (512, 4, 1))


class Cost(NamedTuple):
    wall_s: float
    submitter_s: float
    workers_s: float


def cost_of_writing(work: Work, workers: Workers) -> Cost:
    """Into an empty store: the wall time, and the CPU times of this process and its children."""
    children = psutil.Process().children(recursive=True)

    def clocks() -> list[float]:
        return [
            time.perf_counter(),
            time.process_time(),
            sum(sum(c.cpu_times()[:2]) for c in children),
        ]

    with TemporaryDirectory() as scratch:
        before = clocks()
        Archive(work, Path(scratch) / "sweep/risk.nc").write(workers, Path(scratch) / "points")
        return Cost(*np.subtract(clocks(), before))


_RESULTS: dict[str, Arrays] = {}


def remembered(key: str, task: Task) -> Arrays:
    if key not in _RESULTS:
        _RESULTS[key] = task()
    return _RESULTS[key]


def remembering(work: Work) -> Work:
    return replace(
        work, task=lambda block, flat: partial(remembered, str(block), work.task(block, flat))
    )


def submitter() -> None:
    """A worker computes a shipped grid. It then answers from memory, as a large cluster would
    seem to, and all that is left is the CPU time of this process, scheduler included."""
    sweeps = load_study(SHIPPED_STUDY).sweeps
    with closing(Workers(partial(start_local, 1, lambda message: None), 0)) as workers:
        for work in map(risk_work, sweeps.values()):  # blocks are sized as in a run of the study
            workers.expect(work.size * work.seconds_per_point)
        for name in ("same_track", "crossing"):
            work = remembering(risk_work(sweeps[name]))
            load_kernel = risk_work(sweeps[name]).task(next(work.blocks()), np.arange(1))
            list(workers.run(work.code, iter([(None, load_kernel)])))
            theirs = cost_of_writing(work, workers).workers_s
            ours = median(cost_of_writing(work, workers).submitter_s for _ in range(5))
            print(
                f"{name}, per point: worker {1e6 * theirs / work.size:.1f} µs, "
                f"submitter {1e6 * ours / work.size:.2f} µs, or 1 to {theirs / ours:.0f}"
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
        ):
            client.run(work.code.require)  # imports riskcore
            seconds, cpu, _ = cost_of_writing(work, workers)
        ideal = work.size * SECONDS_PER_POINT / shrink / threads
        print(
            f"  {threads:3} threads, {work.size:10,} points, sleep divided by {shrink:2}: "
            f"{seconds:.1f} s for an ideal {ideal:.1f} s, {ideal / seconds:.0%} of ideal; "
            f"submitter and scheduler {cpu:.1f} s of CPU"
        )


if __name__ == "__main__":
    run_named(submitter, simulated)
