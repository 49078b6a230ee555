"""The output folder, and the record of what its files were made from."""

import hashlib
import json
import re
import shutil
import time
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from riskcore.engine.archive import RISK_FILE
from riskcore.errors import InputError
from riskcore.files import PARTIAL_SUFFIX, write_file
from riskcore.study.study import RESERVED_NAMES

# Written only for some studies, under names that a user may well have chosen too. riskcore's own
# begin with so many bytes that are the same whatever the study.
_OPENING_BYTES = {"agreement.md": 33, "agreement.csv": 33, "agreement.json": 13}
# People write in a workbook and save it in place.
_WORKBOOK = "tables.xlsx"


class Record(NamedTuple):
    """A product's digest, with the hashes of the files that it wrote and read.

    `withheld` names the files that it did not write, because a user's own were in their place.
    """

    digest: str | None
    written: Mapping[str, str | None]
    read: Mapping[str, str | None] = {}
    withheld: Collection[str] = ()


@dataclass(frozen=True)
class OutputFolder:
    """A product is current when its digest and the hashes of its files are as recorded.

    Modification times play no part, so a folder can be copied, and a damaged file is noticed.
    Only the holder of the folder's lock may call a method that writes or removes.
    """

    path: Path

    @classmethod
    def at(cls, out: Path) -> "OutputFolder":
        path = out.resolve()
        if path.exists() and not path.is_dir():
            raise InputError(f"{out} is a file; give a folder for the results")
        if re.search(r"[\\\ud800-\udfff]", path.as_posix()):
            raise InputError(
                f"NetCDF cannot write to {path}, which has a backslash or is not valid UTF-8; "
                "choose another folder"
            )
        return cls(path)

    @property
    def state(self) -> Path:
        return self.path / ".riskcore"

    @property
    def store(self) -> Path:
        return self.state / "points"

    @property
    def incomplete_notice(self) -> Path:
        return self.path / "INCOMPLETE.txt"

    def recorded(self, product: str) -> Record:
        return _read_record(self._record_path(product))

    def is_current(self, product: str, digest: str) -> bool:
        record = self.recorded(product)
        hashes = {**record.written, **record.read}
        return (
            record.digest == digest
            and self._hashes(hashes) == hashes
            and all((self.path / name).exists() for name in record.withheld)
        )

    def intact_files(self, product: str) -> list[str]:
        written = self.recorded(product).written
        return [name for name in written if _hash(self.path / name) == written[name]]

    def record(
        self,
        product: str,
        digest: str,
        written: Iterable[str],
        read: Iterable[str],
        withheld: Collection[str] = (),
    ) -> None:
        """Note a product's files, and remove those that it no longer has."""
        record = Record(digest, self._hashes(written), self._hashes(read), withheld)
        self._remove(self.recorded(product).written, but=record.written)
        write_file(self._record_path(product), json.dumps(record))

    def publish(self, name: str, content: str | bytes) -> bool:
        """Give a file this content. False, with nothing written, if the file is a user's own."""
        path, data = self.path / name, content.encode() if isinstance(content, str) else content
        found = _hash(path)
        if found == hashlib.sha256(data).hexdigest():
            return True
        if found and name in _OPENING_BYTES:
            with path.open("rb") as file:
                if not data.startswith(file.read(_OPENING_BYTES[name])):
                    return False
        if found and name == _WORKBOOK and name not in self.intact_files(name):
            write_file(path.with_stem(f"tables.yours-{found[:8]}"), path.read_bytes())
        write_file(path, data)
        return True

    def ever_written(self, but: Iterable[str]) -> list[str]:
        """The files on record for any product other than these, as those of an earlier study."""
        paths = set((self.state / "made").glob("*.json")) - set(map(self._record_path, but))
        return [name for path in sorted(paths) for name in _read_record(path).written]

    def retire_all_but(self, products: Collection[str], sweeps: Collection[str]) -> None:
        """Remove what earlier studies or releases made, but for the folders of other sweeps."""
        own_files = self._written_by(products)
        own_records = _identities(map(self._record_path, products))
        own_folders = {"", self.state.name, *RESERVED_NAMES, *sweeps}
        for path in list((self.state / "made").glob("*.json")):
            if _identities([path]) <= own_records:
                continue
            written = _read_record(path).written
            if all(name[: max(0, name.find("/"))] in own_folders for name in written):
                self._remove(written, but=own_files)
                path.unlink()
        shutil.rmtree(self.state / "done", ignore_errors=True)  # the markers of version 0.1

    def leftovers(self, products: Iterable[str]) -> list[str]:
        """What looks like a result, but belongs to none of these products."""
        own = _identities(self.path / name for name in self._written_by(products))
        patterns = ("*/risk.nc", "*/limits.nc", "*/uncertainty.nc", "tables/*", "figures/*")
        found = {
            path.relative_to(self.path).as_posix()
            for pattern in (*patterns, "agreement.*", "tables.yours-*")
            for path in self.path.glob(pattern)
            if not _identities([path]) <= own
        }
        sweeps = {name.partition("/")[0] for name in found if name.endswith(f"/{RISK_FILE}")}
        return sorted(sweeps | {name for name in found if name.partition("/")[0] not in sweeps})

    def settle_times(self, products: Iterable[str]) -> None:
        """Snakemake fails a job whose input is dated ahead, as after a copy from another zone."""
        for name in self._written_by(products):
            with suppress(OSError):
                if (self.path / name).stat().st_mtime > time.time():
                    (self.path / name).touch()

    def remove_partial_files(self) -> None:
        """Clear what a killed run left half written."""
        for folder, depth in ((self.path, ""), (self.path, "*/"), (self.state, "**/")):
            for path in folder.glob(f"{depth}.*{PARTIAL_SUFFIX}"):
                with suppress(OSError):
                    path.unlink()

    def _remove(self, written: Mapping[str, str | None], but: Iterable[str]) -> None:
        """A file that has changed since it was written is no longer ours to remove."""
        kept = _identities(self.path / name for name in but)
        for name, expected in written.items():
            path = self.path / name
            inside = path.resolve().is_relative_to(self.path)
            if inside and not _identities([path]) <= kept and _hash(path) == expected:
                path.unlink()

    def _written_by(self, products: Iterable[str]) -> list[str]:
        return [name for product in products for name in self.recorded(product).written]

    def _hashes(self, names: Iterable[str]) -> dict[str, str | None]:
        return {name: _hash(self.path / name) for name in names}

    def _record_path(self, product: str) -> Path:
        return self.state / "made" / f"{product.lstrip('.').replace('/', '+')}.json"


def _read_record(path: Path) -> Record:
    try:
        record = Record(*json.loads(path.read_bytes()))
        return Record(record.digest, dict(record.written), dict(record.read), [*record.withheld])
    except (OSError, ValueError, TypeError):
        return Record(None, {})


def _identities(paths: Iterable[Path]) -> set[tuple[int, int]]:
    """Of those that exist. Names will not do: on some disks `Key.md` and `key.md` are one file."""
    found = set()
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            found.add((status.st_dev, status.st_ino))
    return found


def _hash(path: Path) -> str | None:
    try:
        status = path.stat()
        return _hash_once(path, (status.st_ino, status.st_mtime_ns, status.st_ctime_ns))
    except OSError:
        return None


@cache
def _hash_once(path: Path, version: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
