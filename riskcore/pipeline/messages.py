"""What a run says before and after its work."""

import os
import textwrap
from collections.abc import Mapping
from pathlib import Path

from riskcore.engine.archive import LIMITS_FILE, RISK_FILE
from riskcore.engine.estimate import Estimate
from riskcore.pipeline.run import Run
from riskcore.study.describe import describe_grid
from riskcore.study.sweep import Sweep

_WIDTH = 100
# A study of more sweeps than this gets one line for each.
_SMALL_STUDY = 5


def echo_study(run: Run, verbose: bool = False) -> str:
    """The grids as they were read. A large study names only those that have changed."""
    sweeps = run.study.sweeps
    if verbose or len(sweeps) <= _SMALL_STUDY:
        return "\n".join(
            line
            for sweep in sweeps.values()
            for line in (_heading(sweep), *_pack(describe_grid(sweep)))
        )
    changed = {product.sweep for product in run.pending() if product.archive}
    lines = [f"{_heading(s)}, {s.size:,} points" for name, s in sweeps.items() if name in changed]
    if unchanged := len(sweeps) - len(changed):
        lines.append(f"Grids unchanged since the last run: {unchanged}")
    return "\n".join([*lines, "(--verbose shows the axes of every sweep)"])


def forecast(run: Run, force: bool = False, verbose: bool = False) -> str:
    """What a run would do now."""
    sweeps = run.study.sweeps
    pending = list(run.products.values()) if force else run.pending()
    costs = {p.file: p.archive.estimate(run.store, reuse=not force) for p in pending if p.archive}
    lines = []
    if verbose or len(sweeps) <= _SMALL_STUDY:
        cautions = dict.fromkeys(text for sweep in sweeps.values() for text in sweep.cautions())
        lines += [echo_study(run, verbose), *(_wrap(f"Caution: {text}") for text in cautions), ""]
    lines += [_point_counts(sweep, costs) for sweep in sweeps.values()]
    if costs:
        lines.append(str(sum(costs.values(), Estimate())))
    stages = dict.fromkeys(product.stage for product in pending)
    lines.append(f"Steps to run: {', '.join(stages)}" if stages else "Nothing to do")
    return "\n".join(lines)


def summary(run: Run, computed_points: Mapping[str, int]) -> str:
    out, sweeps = run.folder.path, run.study.sweeps
    computed = sum(computed_points.get(f"{name}/{RISK_FILE}", 0) for name in sweeps)
    reused = sum(sweep.size for sweep in sweeps.values()) - computed
    lines = [
        (out / "summary.txt").read_text(encoding="utf-8").rstrip(),
        "",
        f"Points:  {computed:,} computed, {reused:,} reused",
        f"Report:  {_shown(out / 'report.html')} (beside it: explore.html, tables.xlsx)",
        f"Results: {_shown(out / (next(iter(sweeps)) if len(sweeps) == 1 else '<sweep>'))}"
        " (NetCDF, table.md, table.csv)",
    ]
    if others := run.folder.leftovers(run.products):
        listed = textwrap.shorten(", ".join(others), 3 * _WIDTH, break_on_hyphens=False)
        lines.append(f"Not part of this study, and left as they were: {listed}")
    if withheld := [name for file in run.products for name in run.folder.recorded(file).withheld]:
        lines.append(f"Move your own {', '.join(withheld)} to get riskcore's in its place")
    return "\n".join(lines)


def _heading(sweep: Sweep) -> str:
    targets = " and ".join(f"{target:g}" for target in sweep.targets)
    goal = f", solving for {sweep.solve}" if sweep.solve else ""
    return f"{sweep.name}: model {sweep.model.name}, TLS {targets}{goal}"


def _point_counts(sweep: Sweep, costs: Mapping[str, Estimate]) -> str:
    def new(file: str) -> int:
        return costs.get(f"{sweep.name}/{file}", Estimate()).points

    line = f"{sweep.name}: {new(RISK_FILE):,} points new, {sweep.size - new(RISK_FILE):,} reused"
    return f"{line}; {new(LIMITS_FILE):,} limits to solve" if new(LIMITS_FILE) else line


def _wrap(text: str) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent="  ")


def _pack(items: list[str]) -> list[str]:
    """Indented lines that break between items where they can."""
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1]) + len(item) + 2 <= _WIDTH:
            lines[-1] += f"; {item}"
        else:
            lines += textwrap.wrap(item, _WIDTH, initial_indent="  ", subsequent_indent="    ")
    return lines


def _shown(path: Path) -> str:
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)
