"""A whole study, validated before anything runs."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import Field

from riskcore.errors import InputError, suggest, within
from riskcore.files import is_device_name, read_text
from riskcore.models.values import Record
from riskcore.study.case_file import with_case_file
from riskcore.study.document import MAX_BYTES, parse_document
from riskcore.study.layout import FigureLayout, KeyTable, TableLayout
from riskcore.study.sweep import DEFAULT_TLS, TLS, Sweep, read_sweep, read_targets

PLAIN_NAME = r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}"
# Folders that a run writes beside those of the sweeps.
RESERVED_NAMES = ("tables", "figures")

Layout = TypeVar("Layout", KeyTable, FigureLayout)


class StudyFile(Record):
    """A riskcore study."""

    title: str | None = Field(default=None, description="Heading of the report")
    tls: Any = Field(default=DEFAULT_TLS, description=TLS.meaning)
    sweeps: dict[str, Any] = Field(min_length=1, description="The grids to compute, by name")
    tables: dict[str, Any] = Field(default={}, description="Key tables, by name")
    figures: dict[str, Any] = Field(default={}, description="Further figures, by name")


@dataclass(frozen=True)
class Study:
    """`layouts` holds the layout of each sweep's own table, by the sweep's name."""

    text: str
    title: str | None
    sweeps: Mapping[str, Sweep]
    layouts: Mapping[str, TableLayout]
    tables: Mapping[str, KeyTable]
    figures: Mapping[str, FigureLayout]


def load_study(path: Path) -> Study:
    text = read_text(path, MAX_BYTES, exact=True)
    with within(path):
        return parse_study(text, path.parent)


def parse_study(text: str, folder: Path = Path()) -> Study:
    """`folder` is where the files that the study names are looked for."""
    document = parse_document(text)
    if not isinstance(document, dict):
        raise InputError("a study is a mapping with the key 'sweeps'; 'riskcore init' writes one")
    # A heading whose entries are all commented out means that there are none.
    file = StudyFile.read({k: v for k, v in document.items() if v != "" or k == "tls"})
    read_targets(file.tls)
    _check_names("sweep", file.sweeps, RESERVED_NAMES)
    sweeps, layouts = {}, {}
    for name, raw in file.sweeps.items():
        with within(f"sweep '{name}'"):
            if not isinstance(raw, dict):
                raise InputError("give the model and its parameters, indented under the name")
            keys = {key: entry for key, entry in raw.items() if key != "table"}
            sweeps[name] = read_sweep(name, with_case_file(keys, folder), file.tls)
            with within("table"):
                layouts[name] = TableLayout.read(raw.get("table") or {})
                layouts[name].check(sweeps[name])
    tables = _read_layouts("table", KeyTable, file.tables, sweeps)
    figures = _read_layouts("figure", FigureLayout, file.figures, sweeps)
    return Study(text, file.title, sweeps, layouts, tables, figures)


def _read_layouts(
    kind: str, record: type[Layout], raws: Mapping[str, Any], sweeps: Mapping[str, Sweep]
) -> dict[str, Layout]:
    _check_names(kind, raws)
    layouts = {}
    for name, raw in raws.items():
        with within(f"{kind} '{name}'"):
            layout = layouts[name] = record.read(raw)
            if layout.sweep not in sweeps:
                raise InputError(f"unknown sweep '{layout.sweep}'; {suggest(layout.sweep, sweeps)}")
            layout.check(sweeps[layout.sweep])
    return layouts


def _check_names(kind: str, names: Iterable[str], reserved: Iterable[str] = ()) -> None:
    """Names become file names, also where letter case is not told apart."""
    taken = set(reserved)
    for name in names:
        if not re.fullmatch(PLAIN_NAME, name):
            raise InputError(
                f"{kind} name {name[:80]!r} is not a plain name; use up to 64 letters (A to Z), "
                "digits, '_' and '-', starting with a letter or digit"
            )
        if name.lower() in taken or is_device_name(name):
            raise InputError(f"{kind} name '{name}' is reserved or already in use; choose another")
        taken.add(name.lower())
