"""The look that every figure shares."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure

# Okabe and Ito's colours for colour-blind readers, less the yellow. Dashes survive grey print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
_DASHES = ("-", "--", "-.", ":") * 2
# matplotlib's settings and fonts belong to the whole process.
_LOCK = threading.RLock()


@contextmanager
def styled_figure(
    width_in: float = 6.4,
    height_in: float = 4.0,
    layout: Literal["constrained"] | None = "constrained",
) -> Iterator[Figure]:
    """A new figure. Draw on it and call `encode` inside the block, where the style holds."""
    with (
        _LOCK,
        matplotlib.rc_context(
            {
                "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=_DASHES),
                "axes.grid": True,
                "axes.spines.top": False,
                "axes.spines.right": False,
                "font.size": 9,
                "grid.alpha": 0.3,
                "svg.hashsalt": "riskcore",
            }
        ),
    ):
        yield Figure(figsize=(width_in, height_in), layout=layout)


def encode(figure: Figure, file_format: str, description: str | None = None) -> bytes:
    """The figure as the bytes of an `svg` or `png` file, the same for the same data."""
    buffer = io.BytesIO()
    metadata: dict[str, str | None] = (
        {"Date": None, "Creator": None} if file_format == "svg" else {"Software": None}
    )
    if description:
        metadata |= {"Title": description}
    figure.savefig(buffer, format=file_format, dpi=150, metadata=metadata)
    return buffer.getvalue()
