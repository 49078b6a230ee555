"""explore.html: every slice of every sweep, in one file that needs no server."""

from collections.abc import Iterator
from pathlib import Path

from plotly.offline import get_plotlyjs

from riskcore.reporting.pages.page import templates
from riskcore.reporting.parts import read_sweep_parts
from riskcore.reporting.wording import study_title
from riskcore.study.study import Study


def explorer_files(study: Study, out: Path) -> Iterator[tuple[str, str]]:
    page = templates().get_template("explorer.html")
    sweeps = [read_sweep_parts(out, name).explorer for name in study.sweeps]
    # It opens where the report does.
    opening = next((table.sweep for table in study.tables.values()), sweeps[0]["name"])
    title, plotly = study_title(study), get_plotlyjs()
    yield "explore.html", page.render(title=title, sweeps=sweeps, opening=opening, plotly=plotly)
