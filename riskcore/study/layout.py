"""The tables and figures that a study declares."""

from pydantic import Field

from riskcore.models.values import Record
from riskcore.study.sweep import Sweep


class TableLayout(Record):
    """How a sweep's results are laid out as a table."""

    title: str | None = Field(default=None, description="Heading")

    def check(self, sweep: Sweep) -> None:
        """Refuse a layout that does not fit the sweep."""


class KeyTable(TableLayout):
    """A short table drawn from a sweep, which opens the report."""

    sweep: str = Field(description="Name of the sweep")


class FigureLayout(Record):
    """A figure drawn from a sweep."""

    sweep: str = Field(description="Name of the sweep")

    def check(self, sweep: Sweep) -> None:
        """Refuse a figure that does not fit the sweep."""
