"""Where the pieces that are made for each sweep wait to be assembled into study-wide files."""

import json
from pathlib import Path
from typing import Any

_FOLDER = ".riskcore/parts"
SCATTER_LIST = f"{_FOLDER}/scatter.json"


def figure_list(sweep: str) -> str:
    return f"{_FOLDER}/{sweep}/figures.json"


def sweep_parts(sweep: str) -> str:
    return f"{_FOLDER}/{sweep}/parts.json"


def read_part(out: Path, name: str) -> Any:
    return json.loads((out / name).read_bytes())


def figure_file(name: str) -> str:
    return f"figures/{name}.svg"


def read_agreement(out: Path) -> dict[str, Any]:
    """A study that covers no published cell writes none, so the file may be a user's own."""
    nothing: dict[str, Any] = {"summary": [], "sections": [], "scatter": []}
    try:
        found = read_part(out, "agreement.json")
    except (FileNotFoundError, ValueError):
        return nothing
    return found if isinstance(found, dict) and found.keys() >= nothing.keys() else nothing
