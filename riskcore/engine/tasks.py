"""What a worker runs. A task carries all its inputs, so workers need no shared files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from riskcore.engine.solver import find_limits
from riskcore.errors import RunError
from riskcore.fingerprint import code_fingerprint, edited_since_import
from riskcore.models.evaluation import evaluate
from riskcore.models.model import Arrays, Axes, Model
from riskcore.models.points import Indices, Points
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


def compute_risk(code: Code, axes: Axes, flat: Indices) -> Arrays:
    """The model's outputs at the points of `axes` numbered `flat`."""
    with code.loaded() as model:
        return evaluate(model, Points.of_grid(axes, flat))


def compute_limits(
    code: Code, axes: Axes, flat: Indices, along: Axes, tls: float, on_grid: Arrays | None
) -> Arrays:
    """Limits along the one axis in `along`, for the points of `axes` numbered `flat`."""
    ((name, grid),) = along.items()
    with code.loaded() as model:
        return find_limits(model, Points.of_grid(axes, flat), name, grid, tls, on_grid)
