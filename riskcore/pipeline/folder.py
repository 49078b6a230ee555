"""The output folder, and the record of what its files were made from."""

import hashlib
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from riskcore.engine.archive import RISK_FILE
from riskcore.errors import InputError
from riskcore.files import PARTIAL_SUFFIX, write_file


@dataclass(frozen=True)
class OutputFolder:
    """A product is current when its inputs' digest and its files' hashes are as recorded.

    Modification times play no part, so a folder can be copied, and a damaged file is noticed.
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

    def is_current(self, product: str, inputs_digest: str) -> bool:
        recorded_digest, hashes = self._entry(product)
        return recorded_digest == inputs_digest and all(
            _hash(self.path / name) == expected for name, expected in hashes.items()
        )

    def record(self, product: str, inputs_digest: str, files: Iterable[Path]) -> None:
        """Note a product's files, and remove those that it no longer has."""
        hashes = {file.relative_to(self.path).as_posix(): _hash(file) for file in files}
        for name, expected in self._entry(product)[1].items():
            if name not in hashes and _hash(self.path / name) == expected:
                (self.path / name).unlink()
        write_file(self._entry_path(product), json.dumps([inputs_digest, hashes]))

    def publish(self, name: str, content: str | bytes) -> Path:
        """Write a file, unless it already has this content."""
        path, data = self.path / name, content.encode() if isinstance(content, str) else content
        if _hash(path) != hashlib.sha256(data).hexdigest():
            write_file(path, data)
        return path

    def leftovers(self, products: Iterable[str]) -> list[str]:
        """What looks like a result, but belongs to none of these products."""
        own = {name for product in products for name in self._entry(product)[1]}
        patterns = (f"*/{RISK_FILE}", "tables/*", "figures/*", "agreement.*")
        found = {p.relative_to(self.path).as_posix() for x in patterns for p in self.path.glob(x)}
        return sorted(name.removesuffix(f"/{RISK_FILE}") for name in found - own)

    def remove_partial_files(self) -> None:
        """Clear what a killed run left half written. Only the lock's holder may call this."""
        for folder, depth in ((self.path, ""), (self.path, "*/"), (self.state, "**/")):
            for path in folder.glob(f"{depth}.*{PARTIAL_SUFFIX}"):
                with suppress(OSError):
                    path.unlink()

    def _entry_path(self, product: str) -> Path:
        return self.state / "made" / f"{product}.json"

    def _entry(self, product: str) -> tuple[str | None, dict[str, str]]:
        try:
            inputs_digest, hashes = json.loads(self._entry_path(product).read_bytes())
            return inputs_digest, dict(hashes)
        except (OSError, ValueError, TypeError):
            return None, {}


def _hash(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
