"""`riskcore init`."""

from pathlib import Path
from typing import Annotated

import typer

from riskcore.errors import InputError
from riskcore.files import command_line, write_file
from riskcore.pipeline.bundle import STARTER_STUDY


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Folder for study.yaml.")],
) -> None:
    """Write a short, commented study to start from.

    \b
    Example:
      riskcore init my-case
    """
    path = folder / "study.yaml"
    if path.exists():
        raise InputError(f"{path} exists already; choose another folder")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; give a folder")
    write_file(path, STARTER_STUDY.read_bytes())
    command = command_line("riskcore", "run", path, "--out", folder / "results")
    print(f"Wrote {path}. Run it with:\n  {command}")
