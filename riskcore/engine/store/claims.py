"""A store's record of which results use which of its points. Pruning spares those."""

import gzip
import json
import os
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from riskcore.engine.store.entries import NAME_DIGITS, Keys, keys_of
from riskcore.engine.work import Work
from riskcore.errors import RunError
from riskcore.files import write_file
from riskcore.fingerprint import digest

CLAIMS_FOLDER = "claims"
CLAIM_NAME = re.compile(rf"[0-9a-f]{{{NAME_DIGITS}}}\.json\.gz")


@dataclass(frozen=True)
class Claim:
    """The grid of the file `result`, whose points lie in the store's `folder`."""

    result: str
    folder: str
    keys: Keys
    dtypes: dict[str, str]
    finished: bool = False

    @classmethod
    def read(cls, path: Path) -> "Claim":
        try:
            return cls(**json.loads(gzip.decompress(path.read_bytes())))
        except (OSError, EOFError, zlib.error, ValueError, TypeError) as error:
            raise RunError(
                f"cannot read {path}, which says what a result uses ({error}); nothing was pruned. "
                "If it is damaged, delete it"
            ) from None

    def write(self, root: Path) -> None:
        path = root / CLAIMS_FOLDER / f"{digest(self.result)[:NAME_DIGITS]}.json.gz"
        write_file(path, gzip.compress(json.dumps(vars(self)).encode()))

    def stands(self, root: Path, is_unfinished: Callable[[Path], bool]) -> bool:
        """Whether the result is still there, or is being made, or its run could be resumed."""
        result = Path(os.path.normpath(root.resolve() / self.result))
        try:
            (result if self.finished else result.parent).stat()
        except (FileNotFoundError, NotADirectoryError):
            # After a failure, Snakemake removes a sweep's folder if it is empty.
            return not self.finished and is_unfinished(result.parent.parent)
        except OSError:  # another user's folder may be closed to this one
            pass
        return True


@contextmanager
def claiming(root: Path, work: Work, result: Path) -> Iterator[None]:
    """Claim the points before any is written, so that pruning is safe at any moment."""
    root, result = root.resolve(), result.resolve()
    # A store inside the output folder goes wherever that is copied or moved.
    inside = root.is_relative_to(result.parent.parent)
    name = Path(os.path.relpath(result, root) if inside else result).as_posix()
    claim = Claim(name, work.store_name, keys_of(work.axes), dict(work.dtypes))
    with suppress(OSError):  # writing the result will report it
        result.parent.mkdir(parents=True, exist_ok=True)
    claim.write(root)
    yield
    replace(claim, finished=True).write(root)
