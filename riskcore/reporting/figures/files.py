"""The SVG files of a study's figures."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from riskcore.reporting import parts
from riskcore.reporting.figures.automatic import automatic_figures
from riskcore.reporting.figures.canvas import Picture
from riskcore.reporting.figures.curves import curves_picture
from riskcore.reporting.figures.scatter import scatter_picture
from riskcore.study.study import Study


def sweep_figure_files(study: Study, out: Path, name: str) -> Iterator[tuple[str, str | bytes]]:
    sweep = study.sweeps[name]
    pictures = [
        curves_picture(figure, None, layout.view(sweep), out)
        for figure, layout in automatic_figures(sweep).items()
    ]
    yield from _listed(pictures, parts.figure_list(name))


def declared_figure_files(study: Study, out: Path, name: str) -> Iterator[tuple[str, bytes]]:
    layout = study.figures[name]
    picture = curves_picture(name, layout.title, layout.view(study.sweeps[layout.sweep]), out)
    yield picture.file, picture.svg


def scatter_figure_files(study: Study, out: Path) -> Iterator[tuple[str, str | bytes]]:
    pictures = [scatter_picture(scatter) for scatter in parts.read_agreement(out)["scatter"]]
    yield from _listed(pictures, parts.SCATTER_LIST)


def _listed(pictures: Sequence[Picture], list_name: str) -> Iterator[tuple[str, str | bytes]]:
    """Which figures there are depends on the results, so the report needs a list of them."""
    for picture in pictures:
        yield picture.file, picture.svg
    yield list_name, json.dumps([picture.file for picture in pictures])
