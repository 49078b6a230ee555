"""report.html and the summary of a run, assembled from the parts of each sweep."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from riskcore.reporting import parts
from riskcore.reporting.pages.page import templates
from riskcore.reporting.pages.summary import summary_text
from riskcore.reporting.parts import SweepParts
from riskcore.reporting.tables.printed import Printed
from riskcore.reporting.wording import study_title
from riskcore.study.study import Study

# The sweeps' own tables share this bound, which keeps the page quick.
MAX_CELLS = 400_000
# A study of no more sweeps than this has their figures and short tables unfolded.
_FEW_SWEEPS = 3


class Figure(NamedTuple):
    file: str
    description: str
    svg: bytes


class Shown(NamedTuple):
    """A table of the sweep so named. `stem` is its path without the ending."""

    sweep: str
    stem: str
    head: Printed
    html: str


@dataclass
class _Cautions:
    """Numbers the cautions as the page meets them. Each is spelt out once, and then referred to."""

    numbers: dict[str, int] = field(default_factory=dict)

    def meet(self, texts: Sequence[str]) -> tuple[dict[int, str], list[int]]:
        """The new ones by number, and the numbers of those that came earlier."""
        earlier = sorted(self.numbers[text] for text in texts if text in self.numbers)
        new = [text for text in texts if text not in self.numbers]
        return {self.numbers.setdefault(t, len(self.numbers) + 1): t for t in new}, earlier


def report_files(study: Study, out: Path) -> Iterator[tuple[str, str]]:
    sweeps = {name: parts.read_sweep_parts(out, name) for name in study.sweeps}
    agreement = parts.read_agreement(out)
    answer, *key_tables = _leading_tables(study, sweeps)
    declared = {name: _figure(out, parts.figure_file(name)) for name in study.figures}
    automatic = {name: _figures(out, parts.figure_list(name)) for name in sweeps}
    sampled = {name: _take(automatic[name], ".uncertainty-") for name in sweeps}
    maps = [name for name, f in study.figures.items() if f.y and f.sweep == answer.sweep]
    opening = [declared.pop(maps[0])] if maps else _take(automatic[answer.sweep], ".", most=1)
    page = templates().get_template("report.html")
    yield (
        "report.html",
        page.render(
            title=study_title(study),
            study=study,
            sweeps=sweeps,
            answer=answer,
            opening=opening,
            key_tables=key_tables,
            declared=list(declared.values()),
            automatic=automatic,
            sampled=sampled,
            scatters=_figures(out, parts.SCATTER_LIST),
            agreement=agreement,
            cautions=_Cautions(),
            is_small=len(sweeps) <= _FEW_SWEEPS,
            on_page=_tables_on_page(sweeps),
        ),
    )
    summary = summary_text(answer.sweep, answer.stem, answer.head, sweeps, agreement["summary"])
    yield "summary.txt", summary


def _leading_tables(study: Study, sweeps: dict[str, SweepParts]) -> list[Shown]:
    """The key tables, or else the opening rows of the first sweeps."""
    shown = []
    for name, layout in study.tables.items():
        part = sweeps[layout.sweep].key_tables[name]
        shown.append(Shown(layout.sweep, f"tables/{name}", part.head, part.html))
    return shown or [
        Shown(name, f"{name}/table", sweep.table.head, sweep.opening_html)
        for name, sweep in list(sweeps.items())[:_FEW_SWEEPS]
    ]


def _tables_on_page(sweeps: dict[str, SweepParts]) -> set[str]:
    """The sweeps whose own tables there is room for, the shortest first."""
    names, room = set(), MAX_CELLS
    for name in sorted(sweeps, key=lambda name: sweeps[name].table.html_cells):
        if (room := room - sweeps[name].table.html_cells) >= 0:
            names.add(name)
    return names


def _take(figures: list[Figure], in_name: str, most: int | None = None) -> list[Figure]:
    """Moves figures out of the list, since the page shows each once."""
    taken = [figure for figure in figures if in_name in figure.file][:most]
    figures[:] = [figure for figure in figures if figure not in taken]
    return taken


def _figures(out: Path, list_name: str) -> list[Figure]:
    return [_figure(out, file) for file in parts.read_part(out, list_name)]


def _figure(out: Path, file: str) -> Figure:
    svg = (out / file).read_bytes()
    title = re.search(rb"<title>(.*?)</title>", svg, re.DOTALL)
    return Figure(file, html.unescape(title[1].decode()) if title else file, svg)
