"""The package's files as they were when it was imported, which is the code that a process runs.

Two things could file one version's numbers under another's fingerprint. Python's usual bytecode
cache misses an edit that keeps a file's size and second, so ours is made the kind that is checked
against the source (PEP 552). And a file may be edited before it is imported, or be reloaded, so
whoever keeps a result first asks `is_edited`.
"""

import os
import py_compile
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).parent
_NOT_CODE = ("__pycache__", "bundle")
_CHECKED_HASH_FLAGS = (0b11).to_bytes(4, "little")


class Source(NamedTuple):
    path: str
    modified_ns: int
    changed_ns: int
    content: bytes

    def is_edited(self) -> bool:
        """An edit that was undone counts, as it may have been imported meanwhile."""
        try:
            status = os.stat(self.path)  # noqa: PTH116 (every task asks, for every file)
            return status.st_mtime_ns != self.modified_ns or (
                status.st_ctime_ns != self.changed_ns and _read(self.path).content != self.content
            )
        except OSError:
            return True


def _read(path: str) -> Source:
    with Path(path).open("rb") as file:
        status = os.fstat(file.fileno())
        content = file.read().replace(b"\r\n", b"\n")
    return Source(path, status.st_mtime_ns, status.st_ctime_ns, content)


def _files(folder: str, prefix: str = "") -> Iterator[tuple[str, Source]]:
    for entry in os.scandir(folder):
        if entry.name.startswith(".") or entry.name in _NOT_CODE:
            continue
        if entry.is_dir():
            yield from _files(entry.path, f"{prefix}{entry.name}/")
        else:
            yield prefix + entry.name, _read(entry.path)


def _check_bytecode_by_hash(path: str) -> None:
    """Python keeps a cache of this kind so. Where there is none, it compiles the source."""
    with suppress(OSError):
        with Path(cache_from_source(path)).open("rb") as cache:
            flags = cache.read(8)[4:]
        if flags != _CHECKED_HASH_FLAGS:
            mode = py_compile.PycInvalidationMode.CHECKED_HASH
            py_compile.compile(path, quiet=2, invalidation_mode=mode)


# By path within the package, as in "engine/tasks.py".
SOURCES = dict(_files(str(PACKAGE)))
for _source in SOURCES.values():
    if _source.path.endswith(".py"):
        _check_bytecode_by_hash(_source.path)
