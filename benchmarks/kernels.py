"""The longitudinal model's speed on grids and away from them, in CPU time on one core.

Name `grids`, `scattered` or `intersections` to run only those parts.
"""

import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import riskcore
from benchmarks.baseline import baseline_risk
from benchmarks.parts import run_named
from riskcore.engine.blocks import Block
from riskcore.engine.computations import limit_work, risk_work
from riskcore.engine.work import Work
from riskcore.models.model import Arrays
from riskcore.models.points import Indices
from riskcore.pipeline.bundle import SHIPPED_STUDY
from riskcore.study.study import load_study
from riskcore.study.sweep import read_sweep


def shipped_grid(name: str) -> dict[str, Any]:
    """The axes of a sweep of the shipped study. Its other parameters are at their defaults."""
    sweep = load_study(SHIPPED_STUDY).sweeps[name]
    return {axis: list(sweep.values[axis]) for axis in sweep.dims}


SAME_TRACK, CROSSING = shipped_grid("same_track"), shipped_grid("crossing")
SAMPLE = 48
SCATTERED = 4096
USUAL = {"separation_nm": 30, "rnp_nm": 4, "speed_scale_kt": 5.5, "speed_limit_kt": 75}
_BASELINE_INPUTS = ("separation_nm", "rnp_nm", "speed_scale_kt", "speed_limit_kt", "interval_min")


def cpu_seconds(action: Callable[[], object]) -> float:
    started = time.process_time()
    action()
    return time.process_time() - started


def compute(work: Work) -> list[tuple[Block, Arrays]]:
    """The blocks that a run would compute, with no cluster, store or file."""
    return [(block, work.task(block, np.arange(block.size))()) for block in work.blocks()]


def sweep_seconds(grid: dict[str, Any]) -> tuple[int, float, float]:
    """The grid's size, the time for its risks, and the time to refine its limits from them."""
    sweep = read_sweep("bench", grid | {"model": "longitudinal", "solve": "interval_min"})
    blocks: list[tuple[Block, Arrays]] = []
    for_risks = cpu_seconds(lambda: blocks.extend(compute(risk_work(sweep))))
    risk = np.empty([len(sweep.values[name]) for name in sweep.dims])
    for block, arrays in blocks:
        risk[block.region(sweep.dims)] = arrays["risk"].reshape(block.shape(sweep.dims))

    def read_grid(block: Block, flat: Indices) -> Arrays:
        rows = risk[block.region(sweep.dims)].reshape(block.size, -1)[flat]
        return {"risk": rows, "reason": np.zeros(rows.shape, dtype=np.int8)}

    return sweep.size, for_risks, cpu_seconds(lambda: compute(limit_work(sweep, read_grid)))


def sample(grid: dict[str, Any]) -> list[dict[str, float]]:
    """Points that cover each axis evenly, since the baseline would take hours over a grid."""
    rng = np.random.default_rng(343)
    columns = {}
    for name in (*_BASELINE_INPUTS, "angle_deg"):
        values = np.array(grid.get(name, [0]), dtype=float)
        even = values[((np.arange(SAMPLE) + 0.5) * values.size / SAMPLE).astype(int)]
        columns["onp" if name == "rnp_nm" else name] = rng.permutation(even)
    return [{name: column[n] for name, column in columns.items()} for n in range(SAMPLE)]


def compare(title: str, grid: dict[str, Any]) -> None:
    points = sample(grid)
    baseline_risk(**points[0])  # compiles
    slow: list[float] = []
    baseline = cpu_seconds(lambda: slow.extend(baseline_risk(**p) for p in points)) / SAMPLE
    arrays = {name: [point[name] for point in points] for name in points[0]}
    fast = riskcore.risk("longitudinal", rnp_nm=10, tau_model="mod0", speed_bin_kt=5, **arrays)
    resolved = (np.array(arrays["onp"]) >= 2) & (fast > 1e-13)  # its steps are too long below
    apart = np.abs(np.array(slow)[resolved] / fast[resolved] - 1)

    size, risks, limits = sweep_seconds(grid)
    size_alone, alone, _ = sweep_seconds(grid | {"onp": "rnp", "tau_model": "mod0", "offset_nm": 0})
    print(f"{title}, {size:,} points")
    print(f"  baseline: {baseline * 1e3:.0f} ms a value, at one ONP and three times")
    print(
        f"    at ONP 2 and more, a median of {np.median(apart):.2%} from riskcore on the same bins"
    )
    for label, each in (
        ("whole grid, worst ONP", risks / size),
        ("one ONP, mod0, no offset", alone / size_alone),
    ):
        print(f"  {label}: {each * 1e6:.2f} µs a value, {baseline / each:,.0f} times as fast")
    print(f"  risks {risks:.1f} s, limits {limits:.1f} s")


def grids() -> None:
    compare("Same track", SAME_TRACK)
    compare("Crossing tracks", CROSSING)


def scattered() -> None:
    """Points that share no work, as when a parameter is sampled."""
    rng = np.random.default_rng(343)
    shared = USUAL | {"interval_min": rng.uniform(0, 30, SCATTERED)}
    own = shared | {"speed_scale_kt": rng.uniform(4.5, 6.5, SCATTERED)}
    shared_s, own_s = (
        min(cpu_seconds(partial(riskcore.risk, "longitudinal", **given)) for _ in range(2))
        for given in (shared, own)
    )
    print("Away from a grid, same track, worst ONP")
    print(
        f"  each point with its own speed scale: {own_s / SCATTERED * 1e6:.0f} µs a value, "
        f"{own_s / shared_s:.2f} times the cost with one scale"
    )


def intersections() -> None:
    """The cost of each place of the intersection, over that of the circular's."""
    grid = USUAL | {"model": "longitudinal", "separation_nm": [20, 30], "rnp_nm": [2, 4]}
    grid |= {"angle_deg": [5, 45, 90], "interval_min": list(range(31))}
    riskcore.risk("longitudinal", angle_deg=5, interval_min=10, **USUAL)  # compiles
    seconds = {
        place: cpu_seconds(
            partial(compute, risk_work(read_sweep("bench", grid | {"intersection": place})))
        )
        for place in ("circular", "averaged", "worst")
    }
    print("Crossing tracks, against the circular's intersection")
    for place in ("averaged", "worst"):
        print(
            f"  intersection: {place} costs {seconds[place] / seconds['circular']:.1f} times that"
        )


def main() -> None:
    warnings.simplefilter("ignore", riskcore.CautionWarning)
    run_named(grids, scattered, intersections)


if __name__ == "__main__":
    main()
