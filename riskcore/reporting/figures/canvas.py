"""A plot with its title, legend and note, as an SVG file that can be pasted on its own."""

import math
import textwrap
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from riskcore.reporting.figures.style import encode, styled_figure
from riskcore.reporting.numbers import number_text
from riskcore.reporting.parts import figure_file
from riskcore.reporting.text import one_line

# In inches. Fixed margins take half the time of a layout engine, and keep all plots one size.
_WIDTH, _PLOT_HEIGHT, _LEFT, _RIGHT, _EDGE, _X_LABELS = 5.0, 2.4, 0.72, 0.2, 0.08, 0.5
_TITLE_LINE, _LEGEND_LINE, _NOTE_LINE, _LABEL_GAP = 0.18, 0.17, 0.14, 0.27
# In characters.
_TITLE_WIDTH, _LEGEND_WIDTH, _NOTE_WIDTH, _LEGEND_KEY = 56, 76, 80, 8
_MAX_NOTE_LINES = 12

_SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,  # a title may hold dollar signs
    "axes.titley": 1.0,  # there is no title on the axes, so none to find room for
    "text.usetex": False,
    "svg.fonttype": "none",  # the viewer's fonts then supply any script
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
}


@dataclass(frozen=True)
class Picture:
    name: str
    title: str
    note: str
    svg: bytes

    @property
    def file(self) -> str:
        return figure_file(self.name)


def picture(
    name: str,
    title: str,
    note: str,
    legend_title: str,
    draw: Callable[[Axes], Sequence[Artist]],
    left_in: float = _LEFT,
) -> Picture:
    """`draw` plots on the axes and returns what the legend names."""
    with (
        styled_figure(layout=None) as figure,
        matplotlib.rc_context(_SETTINGS),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support")
        axes = figure.add_subplot()
        lines = draw(axes)
        labels = [shortened(str(line.get_label()), _LEGEND_WIDTH - _LEGEND_KEY) for line in lines]
        widest = max(map(len, labels), default=0) + _LEGEND_KEY
        legend_rows = math.ceil(len(lines) / max(1, _LEGEND_WIDTH // widest))
        title_lines = textwrap.wrap(one_line(title), _TITLE_WIDTH)
        note_lines = textwrap.wrap(one_line(note), _NOTE_WIDTH, max_lines=_MAX_NOTE_LINES)

        legend_height = _LEGEND_LINE * (legend_rows + bool(legend_title)) + _EDGE
        legend_top = _EDGE + _NOTE_LINE * len(note_lines) + legend_height
        bottom = legend_top + _X_LABELS
        height = bottom + _PLOT_HEIGHT + _TITLE_LINE * len(title_lines) + 2.5 * _EDGE
        figure.set_size_inches(_WIDTH, height)
        axes.set_position(
            (
                left_in / _WIDTH,
                bottom / height,
                1 - (left_in + _RIGHT) / _WIDTH,
                _PLOT_HEIGHT / height,
            )
        )
        # Placed by hand, or matplotlib would lay out every tick's label again to find room.
        axes.xaxis.set_label_coords(0.5, -_LABEL_GAP / _PLOT_HEIGHT)
        axes.yaxis.set_label_coords((3 * _EDGE - left_in) / (_WIDTH - left_in - _RIGHT), 0.5)
        inches = figure.dpi_scale_trans
        heading, footing = "\n".join(title_lines), "\n".join(note_lines)
        figure.text(_EDGE, height - _EDGE, heading, transform=inches, va="top", weight="bold")
        figure.text(_EDGE, _EDGE, footing, transform=inches, va="bottom", size=8, color="#444444")
        if lines:
            legend = figure.legend(
                lines,
                ["-"] * len(lines),
                title=legend_title or None,
                loc="upper center",
                bbox_to_anchor=(_WIDTH / 2, legend_top),
                bbox_transform=inches,
                ncols=math.ceil(len(lines) / legend_rows),
                borderaxespad=0,
                columnspacing=1.2,
                handlelength=2.6,
                fontsize=8,
                title_fontsize=8,
                frameon=False,
            )
            # Set afterwards, since a legend drops a label that starts with an underscore.
            for text, label in zip(legend.get_texts(), labels, strict=True):
                text.set_text(label)
        return Picture(name, title, note, encode(figure, "svg", one_line(f"{title}. {note}")))


def label_decades(axis: Axis) -> None:
    """Ticks for a logarithmic axis, written as the tables write numbers."""
    axis.set_major_locator(LogLocator(numticks=8))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(
        FuncFormatter(lambda x, _: f"{x:g}" if 0.01 <= x <= 1000 else number_text(x, 1))
    )


def shortened(text: str, width: int) -> str:
    text = one_line(text)
    return text if len(text) <= width else text[: width - 1] + "…"
