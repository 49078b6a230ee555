"""Collision risk models for aircraft separation safety cases.

The names in `__all__` are the public Python interface. Submodules may change between versions.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# First of all, so that the sources are read before any model is imported.
from riskcore import sources  # noqa: F401
from riskcore.errors import CautionWarning, InputError

if TYPE_CHECKING:
    from riskcore.api import Limit, limit, risk, run, sweep
    from riskcore.pipeline.bundle import SNAKEFILE

__version__ = "0.1.0"
__all__ = ["SNAKEFILE", "CautionWarning", "InputError", "Limit", "limit", "risk", "run", "sweep"]


def __getattr__(name: str) -> Any:
    """Import the numerical libraries on first use, which keeps the command line quick."""
    if name not in __all__:
        raise AttributeError(f"module 'riskcore' has no attribute {name!r}")
    module = "riskcore.pipeline.bundle" if name == "SNAKEFILE" else "riskcore.api"
    return getattr(import_module(module), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
