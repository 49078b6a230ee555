"""A sweep as the explorer's script reads it: its axes, and each array once, exact and deflated."""

import base64
import math
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskcore.engine.archive import LIMITS_FILE, RISK_FILE
from riskcore.engine.results.netcdf import open_result
from riskcore.reporting import wording
from riskcore.reporting.assumptions import definitions, held_fixed
from riskcore.reporting.cells import Searched
from riskcore.reporting.figures.automatic import automatic_views
from riskcore.study.layout import usual_entry
from riskcore.study.selection import axis_entries
from riskcore.study.sweep import TLS, Sweep
from riskcore.study.view import View

# A file with more values than this is left out, which keeps a sweep's share below about 20 MB.
MAX_VALUES = 2_000_000
_RISK_VARIABLES = ("risk", "reason")
_LIMIT_VARIABLES = ("limit", "status", "reason", "window_from", "window_to")


def explorer_data(sweep: Sweep, out: Path, hints: Sequence[View]) -> dict[str, Any]:
    names = dict.fromkeys([*sweep.dims, *sweep.limit_dims])
    whole = View(sweep, "risk", {name: axis_entries(sweep, name) for name in names}, {})
    # It opens at the slice of the sweep's first figure.
    opening = next((view for _, view in automatic_views(sweep, out, hints)), whole)
    nominal = "These are nominal values; the report has their uncertainty." * bool(sweep.uncertain)
    data = {
        "name": sweep.name,
        "summary": f"{sweep.model.summary.rstrip('.')}. {held_fixed(whole)} {nominal}",
        "definitions": definitions(whole),
        "axes": [_axis(whole, opening, name) for name in names],
        "opening": [*opening.down, *opening.across],
        "targets": sweep.targets,
        "reasons": list(sweep.model.reasons.values()),
        "cautions": [
            {"text": region.text, "dims": region.axes, "holds": _packed(region.holds.astype("i1"))}
            for region in sweep.caution_regions()
        ],
        "risk": _arrays(sweep, out, RISK_FILE, sweep.dims, _RISK_VARIABLES),
        "limits": None,
    }
    if sweep.solve:
        search = Searched.of(sweep)
        data["limits"] = _arrays(sweep, out, LIMITS_FILE, sweep.limit_dims, _LIMIT_VARIABLES) | {
            "solve": sweep.solve,
            "heading": wording.limit_heading(sweep),
            "unit": wording.with_unit(sweep, sweep.solve, ""),
            "upwards": search.upwards,
            "safeEnd": search.safe_end,
        }
    return data


def _axis(whole: View, opening: View, name: str) -> dict[str, Any]:
    sweep, entries = whole.sweep, whole.axes[name]
    values = sweep.axis(name)
    is_numeric = name != TLS.name and all(isinstance(value, float) for value in values)
    return {
        "name": name,
        "heading": wording.heading(sweep, name),
        "noun": wording.noun(sweep, name),
        "labels": [entry.label for entry in entries],
        "texts": [wording.entry_text(whole, name, entry) for entry in entries],
        "numbers": values if is_numeric else None,
        "opening": (opening.held.get(name) or usual_entry(whole, name)).positions[0],
    }


def _arrays(
    sweep: Sweep, out: Path, file: str, dims: Sequence[str], names: Sequence[str]
) -> dict[str, Any]:
    """The arrays of one file, or why they are left out."""
    if (count := math.prod(len(sweep.axis(name)) for name in dims)) > MAX_VALUES:
        what = "risks" if file == RISK_FILE else "limits"
        notice = (
            f"The {count:,} {what} of this sweep are left out, since the page holds at most "
            f"{MAX_VALUES:,}. They are in {sweep.name}/{file}."
        )
        return {"dims": dims, "arrays": {}, "leftOut": notice}
    with open_result(out / sweep.name / file) as dataset:
        arrays = {name: dataset[name][...] for name in names if name in dataset.variables}
    return {"dims": dims, "arrays": {k: _packed(a) for k, a in arrays.items()}, "leftOut": None}


def _packed(array: NDArray[Any]) -> dict[str, str]:
    kind = "<f8" if array.dtype.kind == "f" else "i1"
    deflated = zlib.compress(np.asarray(array, kind).tobytes(), level=1)
    return {"kind": kind, "deflated": base64.b64encode(deflated).decode()}
