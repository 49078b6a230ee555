"""A task as it travels to a worker: data and the names of functions, never their code.

dask would send a function of ours as bytecode, which crashes a worker on another Python. Here all
that it sends is a call of `pickle.loads` on bytes. The scheduler therefore needs no riskcore, and
a worker that joins late with another Python refuses the task and lives on.
"""

import io
import pickle
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from riskcore.errors import RunError


def python_version() -> str:
    return f"{sys.version_info.major}.{sys.version_info.minor}"


def pack(task: Callable[[], object]) -> bytes:
    """Bytes on which `pickle.loads` runs the task, and returns its result and its seconds."""
    content = io.BytesIO()
    _Pickler(content).dump(task)
    return pickle.dumps(_Parcel(python_version(), content.getvalue()))


def _open(python: str, content: bytes) -> tuple[Any, float]:
    if python != python_version():
        raise RunError(
            f"a worker runs Python {python_version()} and this machine {python}; "
            "use the same version on both"
        )
    task = pickle.loads(content)
    started = time.monotonic()
    return task(), time.monotonic() - started


@dataclass(frozen=True)
class _Parcel:
    python: str
    content: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _open, (self.python, self.content)


class _Pickler(pickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        """Most tasks ask for every point of their block, which needs no list of them all."""
        are_indices = type(obj) is np.ndarray and obj.dtype == np.intp
        if are_indices and np.array_equal(obj, np.arange(obj.size)):
            return np.arange, (obj.size,)
        return NotImplemented
