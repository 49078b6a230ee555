"""Digests of source code and of inputs, which decide what may be reused."""

import ast
import json
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parent


def digest(*parts: Any) -> str:
    """SHA-256 of JSON data."""
    return sha256(json.dumps(parts).encode()).hexdigest()


def _read(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")


def _module_name(path: Path) -> str:
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


# Read once, before any model is imported: a process that outlives an edit must go on
# reporting the code that it runs, not the code that is now on disk.
_PATHS = {
    _module_name(path): path
    for folder in ("models", "engine")
    for path in (PACKAGE / folder).rglob("[!.]*.py")
}
_SOURCES = {name: _read(path) for name, path in _PATHS.items()}


@cache
def code_fingerprint(*modules: str) -> str:
    """Digest of these modules and all that they import from the models and the engine."""
    return digest([(name, sha256(_SOURCES[name]).hexdigest()) for name in _closure(modules)])


def edited_since_import(*modules: str) -> bool:
    return any(
        not _PATHS[name].exists() or _read(_PATHS[name]) != _SOURCES[name]
        for name in _closure(modules)
    )


def folder_fingerprint(*folders: str) -> str:
    """Digest of every file in some subpackages, templates and data included."""
    paths = sorted(path for folder in folders for path in (PACKAGE / folder).rglob("*"))
    files = [path for path in paths if path.is_file() and "__pycache__" not in path.parts]
    return digest([(path.name, sha256(_read(path)).hexdigest()) for path in files])


@cache
def _closure(modules: tuple[str, ...]) -> list[str]:
    if unknown := set(modules) - set(_SOURCES):
        raise LookupError(f"cannot fingerprint {unknown.pop()}: it is not in riskcore/models")
    found: set[str] = set()
    pending = list(modules)
    while pending:
        name = pending.pop()
        if name in _SOURCES and name not in found:
            found.add(name)
            pending += [name.rpartition(".")[0], *_imports(name)]
    return sorted(found)


@cache
def _imports(module: str) -> Iterable[str]:
    """Every name that a module imports, also inside its functions."""
    package = _PATHS[module].relative_to(PACKAGE.parent).parts[:-1]
    names = []
    for node in ast.walk(ast.parse(_SOURCES[module])):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parents = package[: len(package) - node.level + 1] if node.level else ()
            source = ".".join(filter(None, [*parents, node.module]))
            names += [source, *(f"{source}.{alias.name}" for alias in node.names)]
    return names
