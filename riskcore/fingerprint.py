"""Digests of source code and of inputs, which decide what may be reused."""

import ast
import json
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from typing import Any

from riskcore.sources import PACKAGE, PATHS, SOURCES, read_source


def digest(*parts: Any) -> str:
    """SHA-256 of JSON data."""
    return sha256(json.dumps(parts).encode()).hexdigest()


@cache
def code_fingerprint(*modules: str) -> str:
    """Digest of these modules and all that they import from the models and the engine."""
    return digest([(name, sha256(SOURCES[name]).hexdigest()) for name in _closure(modules)])


def edited_since_import(*modules: str) -> bool:
    return any(
        not PATHS[name].exists() or read_source(PATHS[name]) != SOURCES[name]
        for name in _closure(modules)
    )


def folder_fingerprint(*folders: str) -> str:
    """Digest of every file in some subpackages, templates and data included."""
    paths = sorted(path for folder in folders for path in (PACKAGE / folder).rglob("*"))
    files = [path for path in paths if path.is_file() and "__pycache__" not in path.parts]
    return digest([(path.name, sha256(read_source(path)).hexdigest()) for path in files])


@cache
def _closure(modules: tuple[str, ...]) -> list[str]:
    if unknown := set(modules) - set(SOURCES):
        raise LookupError(f"cannot fingerprint {unknown.pop()}: it is not in riskcore/models")
    found: set[str] = set()
    pending = list(modules)
    while pending:
        name = pending.pop()
        if name in SOURCES and name not in found:
            found.add(name)
            pending += [name.rpartition(".")[0], *_imports(name)]
    return sorted(found)


@cache
def _imports(module: str) -> Iterable[str]:
    """Every name that a module imports, also inside its functions."""
    package = PATHS[module].relative_to(PACKAGE.parent).parts[:-1]
    names = []
    for node in ast.walk(ast.parse(SOURCES[module])):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parents = package[: len(package) - node.level + 1] if node.level else ()
            source = ".".join(filter(None, [*parents, node.module]))
            names += [source, *(f"{source}.{alias.name}" for alias in node.names)]
    return names
