"""Which code a result comes from."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version

import numpy
import scipy

from riskcore.errors import RunError
from riskcore.fingerprint import code_fingerprint, digest, require_unedited
from riskcore.models.model import Model
from riskcore.models.registry import MODULES, get_model

# A number passes through the whole engine on its way to a file, so all that this module imports
# counts, but for the modules named below.
ENGINE = "riskcore.engine.archive"
# These write a file's attributes, and no number.
_ONLY_DESCRIBING = ("riskcore.engine.results.provenance",)
_ONLY_SOLVING = (
    "riskcore.engine.solving.solver",
    "riskcore.engine.solving.scan",
    "riskcore.engine.solving.uncertainty",
)


@dataclass(frozen=True)
class Code:
    """The code that a result comes from: a model and the engine, and the libraries under them.

    `fingerprint` covers riskcore's own source.
    """

    model_name: str
    solving: bool
    fingerprint: str
    libraries: Mapping[str, str] = field(hash=False)

    @classmethod
    def of(cls, model: Model, solving: bool = False) -> "Code":
        return cls._here(model.name, solving)

    @classmethod
    def _here(cls, model_name: str, solving: bool) -> "Code":
        if model_name not in MODULES:
            raise RunError(f"a worker has no model {model_name}; install the same riskcore there")
        fingerprint = code_fingerprint(MODULES[model_name], ENGINE, without=_unused(solving))
        return cls(model_name, solving, fingerprint, _library_versions())

    @property
    def key(self) -> str:
        """Points are reused under the same key only, so a file's libraries computed all of it."""
        return digest(self.fingerprint, self.libraries)

    def require(self) -> None:
        """Refuse to go on in a process that has other code."""
        here = self._here(self.model_name, self.solving)
        if here.fingerprint != self.fingerprint:
            raise RunError(
                f"a worker's code for model {self.model_name} differs from this machine's "
                f"(fingerprint {here.fingerprint[:12]}, not {self.fingerprint[:12]}); "
                "install the same riskcore there and restart it"
            )
        if others := [
            f"{name} {here.libraries[name]}, not {wanted}"
            for name, wanted in self.libraries.items()
            if here.libraries[name] != wanted
        ]:
            raise RunError(
                f"a worker's libraries differ from this machine's ({'; '.join(others)}); "
                "install the same versions there and restart it"
            )
        require_unedited(MODULES[self.model_name], ENGINE, without=_unused(self.solving))

    @contextmanager
    def loaded(self) -> Iterator[Model]:
        """The model. The check comes last, since a kernel is imported only when it is needed."""
        try:
            yield get_model(self.model_name)
        finally:
            self.require()


def _unused(solving: bool) -> tuple[str, ...]:
    return _ONLY_DESCRIBING if solving else (*_ONLY_DESCRIBING, *_ONLY_SOLVING)


@cache
def _library_versions() -> dict[str, str]:
    return {
        "python": f"{sys.version_info.major}.{sys.version_info.minor}",
        "numpy": numpy.__version__,
        "scipy": scipy.__version__,
        "numba": version("numba"),  # importing it takes half a second
    }
