"""Freeing the points of a store that no result uses.

This needs no lock. A run claims its grid before it writes a point, and entries are listed here
before claims are read, so every listed entry's claim is seen. At worst a run that starts meanwhile
finds a point gone, and computes it again.
"""

import re
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from riskcore.engine.store.claims import CLAIM_NAME, CLAIMS_FOLDER, Claim
from riskcore.engine.store.entries import (
    ENTRY_NAME,
    NAME_DIGITS,
    Entry,
    common_points,
    intact_content,
    size_of,
    write_entry,
)
from riskcore.files import PARTIAL_SUFFIX

_FOLDER_NAME = re.compile(rf"\w+-[0-9a-f]{{{NAME_DIGITS},}}")
_PARTIAL_NAME = re.compile(rf"\.[0-9a-f]+{re.escape(PARTIAL_SUFFIX)}")
# An entry is written in moments, so a partial one this old belongs to a run that was killed.
_ABANDONED_SECONDS = 3600


@dataclass
class Pruning:
    results: int = 0
    freed_bytes: int = 0
    kept_bytes: int = 0


def prune(
    root: Path, dry_run: bool = False, is_unfinished: Callable[[Path], bool] = Path.exists
) -> Pruning:
    """Remove unused entries, and cut partly used ones down. Any other file is left alone.

    `is_unfinished` says of an output folder whether a run into it is still to be completed.
    """
    folders = [path for path in _named(root, _FOLDER_NAME) if path.is_dir()]
    entries = [path for folder in folders for path in _named(folder, ENTRY_NAME)]
    claims = {path: Claim.read(path) for path in _named(root / CLAIMS_FOLDER, CLAIM_NAME)}

    outcome, standing = Pruning(), defaultdict(list)
    for path, claim in claims.items():
        if claim.stands(root, is_unfinished):
            standing[claim.folder].append(claim)
            outcome.results += 1
        elif not dry_run:
            path.unlink(missing_ok=True)

    for path in entries:
        if content := intact_content(path):
            kept_bytes = _keep_used(path, content, standing[path.parent.name], dry_run)
            outcome.kept_bytes += kept_bytes
            outcome.freed_bytes += len(content) - kept_bytes
    if not dry_run:
        for folder in folders:
            _tidy(folder)
    return outcome


def _keep_used(path: Path, content: bytes, claims: list[Claim], dry_run: bool) -> int:
    """Leave the smallest box that holds the entry's claimed points, and return its size."""
    kept = b""
    if claims:
        entry = Entry.parse(content, claims[0].dtypes)
        used = np.zeros(size_of(entry.keys), dtype=bool)
        for claim in claims:
            if list(claim.keys) == list(entry.keys):
                used[common_points(entry.keys, claim.keys)[0]] = True
        if used.any():
            kept = entry.around(used).content(claims[0].dtypes)
    if kept != content and not dry_run:
        if kept:
            write_entry(path.parent, kept)
        path.unlink(missing_ok=True)
    return len(kept)


def _tidy(folder: Path) -> None:
    for path in _named(folder, _PARTIAL_NAME):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                path.unlink()
    with suppress(OSError):
        folder.rmdir()  # only if it is empty


def _named(folder: Path, pattern: re.Pattern[str]) -> list[Path]:
    try:
        return [p for p in folder.iterdir() if pattern.fullmatch(p.name) and not p.is_symlink()]
    except FileNotFoundError:
        return []
