"""One run of a study into a folder: what is out of date, and the right to change it."""

from pathlib import Path

from filelock import FileLock, Timeout

from riskcore.errors import InputError, RunError
from riskcore.pipeline.folder import OutputFolder
from riskcore.pipeline.placement import Placement
from riskcore.pipeline.plan import Product, plan
from riskcore.study.study import Study

# Time for a run that has just been killed to let go.
_LOCK_WAIT_SECONDS = 1.0
_INCOMPLETE = """\
A run into this folder has not finished, so its files may come from different versions of the study.
This notice goes when a run leaves none of them out of date.
"""


class Run:
    """`store` is where points are kept, if not in the output folder."""

    def __init__(
        self, study: Study, out: Path, placement: Placement, store: Path | None = None
    ) -> None:
        self.study = study
        self.folder = OutputFolder.at(out)
        self.placement = placement
        self.store = store.resolve() if store else self.folder.store
        if store and store.exists() and not store.is_dir():
            raise InputError(f"{store} is a file; give a folder for the store")
        self.products = plan(study, self.folder.path)
        self._lock = FileLock(self.folder.state / "lock", thread_local=False)

    def is_current(self, product: Product) -> bool:
        return self.folder.is_current(product.file, product.digest)

    def pending(self) -> list[Product]:
        """The products that are out of date, and those that read them."""
        found: dict[str, Product] = {}
        for file, product in self.products.items():
            if not self.is_current(product) or found.keys() & self.folder.recorded(file).read:
                found[file] = product
        return list(found.values())

    def open(self) -> None:
        """Take the folder. The system frees the lock when this process ends, however it ends."""
        if self._lock.is_locked:
            return
        try:
            self.folder.state.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(timeout=_LOCK_WAIT_SECONDS)
        except Timeout:
            raise RunError(
                f"another run is already writing to {self.folder.path}; "
                "wait for it, or choose another folder"
            ) from None
        except OSError as error:
            raise RunError(f"cannot write to {self.folder.path}: {error.strerror}") from None
        self.folder.remove_partial_files()
        self.folder.settle_times(self.products)

    def mark_incomplete(self) -> None:
        self.folder.publish(self.folder.incomplete_notice.name, _INCOMPLETE)

    def mark_done(self) -> None:
        """Call this when all that was asked for is made, which need not be the whole study."""
        pending = self.pending()
        if not pending:
            self.folder.retire_all_but(self.products, self.study.sweeps)
        if not any((self.folder.path / product.file).exists() for product in pending):
            self.folder.incomplete_notice.unlink(missing_ok=True)

    def close(self) -> None:
        self._lock.release()
