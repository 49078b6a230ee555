"""An output folder in which only the command's own, unedited files are ever replaced."""

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path

from riskcore.errors import InputError, RunError
from riskcore.files import write_file
from riskcore.monitoring.reading.findings import printable

# The digest of every file ever written here. It only grows, and before the files are written, so
# a run that is cut off leaves nothing that the next would take for the user's.
_RECORD = ".riskcore-monitor"


def is_taken(path: Path) -> bool:
    """Whether something is there that this command did not write, or that was edited since."""
    ours = path.is_file() and _digest(path.read_bytes()) in _written(path.parent)
    return path.exists() and not ours


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder where writing these files would fail, or would cost the user some work."""
    for place in (folder, *folder.parents):
        if place.exists() and not place.is_dir():
            raise InputError(f"{printable(place)} is a file; give --out a folder")
    for path in (folder / name for name in names):
        if is_taken(path):
            raise InputError(
                f"{printable(path)} was edited, or not written by this command; "
                "move it, or give another --out"
            )


def replace_files(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """Write each file. One with no content is removed, so that none is left out of date."""
    check_folder(folder, files)
    digests = {_digest(content) for content in files.values() if content is not None}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with (folder / _RECORD).open("ab") as record:
            record.writelines(digest + b"\n" for digest in sorted(digests - _written(folder)))
        for name, content in files.items():
            if content is None:
                (folder / name).unlink(missing_ok=True)
            else:
                write_file(folder / name, content)
    except OSError as error:
        raise RunError(f"cannot write in {printable(folder)}: {error.strerror}") from error


def _written(folder: Path) -> set[bytes]:
    record = folder / _RECORD
    return set(record.read_bytes().split()) if record.is_file() else set()


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()
