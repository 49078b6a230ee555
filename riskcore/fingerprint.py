"""Digests of source code and of inputs, which decide what may be reused."""

import json
import re
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.util import resolve_name
from typing import Any

from riskcore.errors import RunError
from riskcore.sources import SOURCES

# Parsing every module would take a quarter of a run that has nothing to do. This finds every
# import statement, and does no harm where it also finds one in a string.
_IMPORT = re.compile(r"(?:from +([\w.]+) +)?import +(\([^)]*\)|.*)")


def digest(*parts: Any) -> str:
    """SHA-256 of JSON data."""
    return sha256(json.dumps(parts).encode()).hexdigest()


@cache
def code_fingerprint(*modules: str, without: tuple[str, ...] = ()) -> str:
    """Digest of `code_files`, as they were when riskcore was imported."""
    return digest([(name, _hash(name)) for name in code_files(*modules, without=without)])


def require_unedited(*modules: str, without: tuple[str, ...] = ()) -> None:
    """Call this after running code, and before keeping what it made under its fingerprint."""
    for name in code_files(*modules, without=without):
        if SOURCES[name].is_edited():
            raise RunError(
                f"riskcore/{name} has changed on disk since riskcore was imported; "
                "restart the run, the notebook or the workers"
            )


@cache
def code_files(*modules: str, without: tuple[str, ...] = ()) -> list[str]:
    """These modules, all that they import from riskcore, and their packages' templates and data.

    Imports inside functions count. Those of the modules in `without` are not followed.
    """
    if unknown := [module for module in modules if module not in _MODULE_FILES]:
        raise LookupError(f"cannot fingerprint {unknown[0]}: it is not a module of riskcore")
    found: set[str] = set()
    pending = list(modules)
    while pending:
        module = pending.pop()
        if module in _MODULE_FILES and module not in found and module not in without:
            found.add(module)
            pending += [module.rpartition(".")[0], *imported_names(module)]
    files = {_MODULE_FILES[module] for module in found}
    folders = tuple(file.removesuffix("__init__.py") for file in files)
    data = {name for name in SOURCES if name.startswith(folders) and _is_data(name)}
    return sorted(files | data)


@cache
def imported_names(module: str) -> list[str]:
    """The full name of everything that a module imports, be it a module or not."""
    file = _MODULE_FILES[module]
    package = module if file.endswith("__init__.py") else module.rpartition(".")[0]
    text = re.sub(r"#.*|\\\n", " ", SOURCES[file].content.decode(errors="replace"))
    found = []
    for source, listed in _IMPORT.findall(text):
        names = re.findall(r"[\w.]+", listed)
        if source:
            with suppress(ImportError):  # too many dots, in a string
                source = resolve_name(source, package)
            names = [source, *(f"{source}.{name}" for name in names)]
        found += names
    return found


@cache
def _hash(name: str) -> str:
    return sha256(SOURCES[name].content).hexdigest()


def _is_data(name: str) -> bool:
    """Notes, and the copies that editors leave beside a file, are not."""
    return not name.endswith((".py", ".md", ".bak", ".orig", "~", "#"))


# The package's own __init__.py is left out: it imports the interface, and with it everything.
_MODULE_FILES = {
    "riskcore." + name.removesuffix(".py").removesuffix("/__init__").replace("/", "."): name
    for name in SOURCES
    if name.endswith(".py") and name != "__init__.py"
}
