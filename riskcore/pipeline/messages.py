"""What a run says before and after its work."""

import os
import textwrap
from pathlib import Path

from riskcore.engine.archive import Archive
from riskcore.pipeline.run import Run
from riskcore.study.describe import describe_grid

_WIDTH = 100
_ALWAYS_ECHOED = 5


def echo_study(run: Run, whole: bool = False) -> str:
    """The grids as they were read. A long study leaves out those that an earlier run showed."""
    sweeps = dict(run.study.sweeps)
    lines = []
    if len(sweeps) > _ALWAYS_ECHOED and not whole:
        changed = {product.name for product in run.pending("risk")}
        sweeps = {name: sweep for name, sweep in sweeps.items() if f"{name}.risk" in changed}
        if unchanged := len(run.study.sweeps) - len(sweeps):
            lines.append(f"Grids unchanged since the last run: {unchanged} (--dry-run shows them)")
    for name, sweep in sweeps.items():
        goal = f", solving for {sweep.solve}" if sweep.solve else ""
        lines.append(f"{name}: model {sweep.model.name}, TLS {sweep.tls:g}{goal}")
        lines += _pack(describe_grid(sweep))
    return "\n".join(lines)


def forecast(run: Run) -> str:
    """What a run would do now."""
    pending = run.pending()
    new = {p.name: run.missing_points(p.source) for p in pending if isinstance(p.source, Archive)}
    lines = [_point_counts(run, name, new) for name in run.study.sweeps]
    stages = dict.fromkeys(product.stage for product in pending)
    lines.append(f"Steps to run: {', '.join(stages)}" if stages else "Nothing to do")
    return "\n".join(lines)


def summary(run: Run) -> str:
    out, sweeps = run.folder.path, run.study.sweeps
    computed = sum(run.computed_points.get(f"{name}.risk", 0) for name in sweeps)
    reused = sum(sweep.size for sweep in sweeps.values()) - computed
    lines = [
        (out / "summary.txt").read_text(encoding="utf-8").rstrip(),
        "",
        f"Points:  {computed:,} computed, {reused:,} reused",
        f"Report:  {_shown(out / 'report.html')}",
        f"Results: {_shown(out / (next(iter(sweeps)) if len(sweeps) == 1 else '<sweep>'))}"
        " (NetCDF, table.md, table.csv)",
    ]
    if others := run.folder.leftovers(product.name for product in run.products):
        listed = textwrap.shorten(", ".join(others), 3 * _WIDTH, break_on_hyphens=False)
        lines.append(f"Not part of this study, and left as they were: {listed}")
    return "\n".join(lines)


def _point_counts(run: Run, name: str, counts: dict[str, int]) -> str:
    count = counts.get(f"{name}.risk", 0)
    line = f"{name}: {count:,} points new, {run.study.sweeps[name].size - count:,} reused"
    limits = counts.get(f"{name}.limits")
    return f"{line}; {limits:,} limits to solve" if limits else line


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
