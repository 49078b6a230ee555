"""Which code a result comes from."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from riskcore.errors import RunError
from riskcore.fingerprint import code_fingerprint, edited_since_import
from riskcore.models.model import Model
from riskcore.models.registry import MODULES, get_model


@dataclass(frozen=True)
class Code:
    """The code that a result comes from: a model, and for limits the solver too."""

    model_name: str
    modules: tuple[str, ...]
    fingerprint: str

    @classmethod
    def of(cls, model: Model, solving: bool = False) -> "Code":
        caller = "riskcore.engine.solver" if solving else "riskcore.models.evaluation"
        modules = (MODULES[model.name], caller)
        return cls(model.name, modules, code_fingerprint(*modules))

    def require(self) -> None:
        """Refuse to go on in a process that has other code."""
        if code_fingerprint(*self.modules) != self.fingerprint:
            raise RunError(
                f"a worker's code for model {self.model_name} differs from this machine's "
                f"(fingerprint {code_fingerprint(*self.modules)[:12]}, not "
                f"{self.fingerprint[:12]}); install the same riskcore there and restart it"
            )
        if edited_since_import(*self.modules):
            raise RunError(
                f"the code of model {self.model_name} on disk differs from the code that was "
                "loaded; restart the run, the notebook or the workers"
            )

    @contextmanager
    def loaded(self) -> Iterator[Model]:
        self.require()
        yield get_model(self.model_name)
        self.require()  # a kernel is imported late, and may have been edited meanwhile
