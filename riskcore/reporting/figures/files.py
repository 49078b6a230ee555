"""The SVG files of a study's figures."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from riskcore.reporting import parts
from riskcore.reporting.figures.automatic import automatic_views
from riskcore.reporting.figures.canvas import Picture
from riskcore.reporting.figures.curves import curves_picture
from riskcore.reporting.figures.maps import map_picture
from riskcore.reporting.figures.scatter import scatter_picture
from riskcore.reporting.figures.uncertainty import uncertainty_pictures
from riskcore.study.study import Study
from riskcore.study.view import View


def sweep_figure_files(study: Study, out: Path, name: str) -> Iterator[tuple[str, str | bytes]]:
    sweep = study.sweeps[name]
    hints = [table.view(sweep) for table in study.tables.values() if table.sweep == name]
    views = automatic_views(sweep, out, hints)
    pictures = [_picture(figure, None, view, out) for figure, view in views]
    yield from _listed(pictures + uncertainty_pictures(sweep, out, hints), parts.figure_list(name))


def declared_figure_files(study: Study, out: Path, name: str) -> Iterator[tuple[str, bytes]]:
    layout = study.figures[name]
    picture = _picture(name, layout.title, layout.view(study.sweeps[layout.sweep]), out)
    yield picture.file, picture.svg


def scatter_figure_files(study: Study, out: Path) -> Iterator[tuple[str, str | bytes]]:
    pictures = [scatter_picture(scatter) for scatter in parts.read_agreement(out)["scatter"]]
    yield from _listed(pictures, parts.SCATTER_LIST)


def _picture(name: str, title: str | None, view: View, out: Path) -> Picture:
    return (map_picture if len(view.down) == 2 else curves_picture)(name, title, view, out)


def _listed(pictures: Sequence[Picture], list_name: str) -> Iterator[tuple[str, str | bytes]]:
    """Which figures there are depends on the results, so the report needs a list of them."""
    for picture in pictures:
        yield picture.file, picture.svg
    yield list_name, json.dumps([picture.file for picture in pictures])
