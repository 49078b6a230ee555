"""Compiling with numba, behind a disk cache that is never stale and never needed."""

from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from types import ModuleType
from typing import Any

from llvmlite import binding
from numba import njit

_INTERNAL: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
helper = njit(error_model="numpy", **_INTERNAL)
inlined = njit(error_model="numpy", forceinline=True, **_INTERNAL)


def kernel(signature: Any) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Compile an entry point, or load it from the disk.

    numba only looks at the time and size of the entry point's own file. So its name, which names
    the cache's files, gets a digest of all the code that goes into it, and of the processor:
    machines that share a disk then never write different code to one file.
    """

    def compile_(function: Callable[..., None]) -> Callable[..., None]:
        machine = binding.get_host_cpu_name(), dict(binding.get_host_cpu_features())
        text = repr((machine, signature, _loaded_code(function, {})))
        function.__qualname__ += "_" + sha256(text.encode()).hexdigest()[:20]
        options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
        with suppress(Exception):  # nowhere to write, or a full disk
            cached = njit(cache=True, **options)(function)
            try:
                cached.compile(signature)
            except Exception:  # a damaged cache, which `recompile` empties
                cached.recompile()
                cached.compile(signature)
            return cached
        return njit(signature, **options)(function)

    return compile_


def _loaded_code(function: Any, found: dict[str, object]) -> dict[str, object]:
    """A function's bytecode and the globals it reads, and so on for the functions it calls.

    The source on disk may not be the code in memory. Helpers must be imported by name.
    """
    code, module = function.__code__, function.__module__
    found[f"{module}.{function.__name__}"] = (
        code.co_code,
        code.co_consts,
        code.co_names,
        code.co_varnames,
    )
    for name in code.co_names:
        value = function.__globals__.get(name)
        if hasattr(value, "py_func"):
            found[f"{module}:{name}"] = value.__module__, value.__name__, value.targetoptions
            _loaded_code(value.py_func, found)
        elif not isinstance(value, ModuleType):
            found[f"{module}:{name}"] = getattr(value, "_fields", value)
    return found
