"""The source of the models and the engine, read once. A process runs exactly this code.

Python's bytecode cache misses an edit that keeps a file's size and time, and a module may be edited
before it is first imported. Either would file one version's numbers under another's fingerprint.
"""

import sys
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType

PACKAGE = Path(__file__).parent


def read_source(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")


def _module_name(path: Path) -> str:
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


PATHS = {
    _module_name(path): path
    for folder in ("models", "engine")
    for path in (PACKAGE / folder).rglob("[!.]*.py")
}
SOURCES = {name: read_source(path) for name, path in PATHS.items()}


class _Importer(SourceFileLoader):
    @classmethod
    def find_spec(cls, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in PATHS:
            return None
        return spec_from_file_location(name, PATHS[name], loader=cls(name, str(PATHS[name])))

    def get_code(self, fullname: str) -> CodeType:
        return compile(SOURCES[fullname], self.path, "exec", dont_inherit=True)


sys.meta_path.insert(0, _Importer)
