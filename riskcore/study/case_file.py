"""Cases from a CSV file as spreadsheets save it: a row for each case, under parameter names."""

import csv
import io
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from riskcore.errors import InputError, suggest, within
from riskcore.files import read_text
from riskcore.models.model import Model
from riskcore.models.parameter import Parameter
from riskcore.models.registry import get_model
from riskcore.study.document import MAX_BYTES, parse_document

Rows: TypeAlias = list[tuple[int, list[str]]]

_NAME_HEADERS = ("case", "cases", "name", "")
_FREE_TEXT = re.compile(r"(note|remark|comment|description|source)s?")
_DECIMAL_COMMA = re.compile(r"[+\-−]?\d+,\d+([eE][+-]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[+\-−]?[1-9]\d{0,2}[.,]\d{3}")


def with_case_file(sweep: Mapping[str, Any], folder: Path = Path()) -> dict[str, Any]:
    """A sweep's keys, with the cases themselves in place of the name of their file."""
    name, model = sweep.get("cases"), sweep.get("model")
    if not (name and isinstance(name, str | Path) and isinstance(model, str)):
        return dict(sweep)
    known = get_model(model)
    with within("cases"):
        return {**sweep, "cases": _load_cases(folder / name, known)}


def _load_cases(path: Path, model: Model) -> dict[str, dict[str, Any]]:
    """The cases as a study would write them. An empty cell leaves the parameter out."""
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path} is a workbook; save the sheet of cases as CSV")
    text = read_text(path, MAX_BYTES, exact=True).rstrip("\x1a")
    names = [parameter.name for parameter in model.parameters]
    with within(path):
        delimiter, ((header_line, header), *rows) = _from_header(text, names)
        with within(f"line {header_line}"):
            keys = _read_header(header, rows, names)
        decimal_marks = _decimal_marks(delimiter, rows)
        cases: dict[str, dict[str, Any]] = {}
        for line, cells in rows:
            with within(f"line {line}"):
                if any(cells[len(keys) :]):
                    raise InputError("there are more cells than headings; is a comma a decimal?")
                if any(keys[len(cells) :]):
                    raise InputError("there are fewer cells than headings; complete or delete it")
                entries = {key: cell for key, cell in zip(keys, cells, strict=False) if cell}
                entries.pop("", None)
                name = entries.pop("case", "")
                if name.lower() in ("total", "sum"):
                    raise InputError(f"'{name}' looks like a sum; delete the row, or rename it")
                if not name or name in cases:
                    raise InputError("give this case a name of its own")
                cases[name] = {
                    key: _read_cell(model.parameter(key), cell, decimal_marks)
                    for key, cell in entries.items()
                }
        if not cases:
            raise InputError("there is no case under the headings")
    return cases


def _key(heading: str) -> str:
    """`Speed scale (kt)` is `speed_scale_kt`."""
    return re.sub(r"[\W_]+", "_", heading.lower()).strip("_")


def _from_header(text: str, names: Collection[str]) -> tuple[str, Rows]:
    """The delimiter, and the rows from the first that names a parameter. Titles stand above it."""
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [" ".join(cell.split()) for cell in row]) for row in reader]
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: {error}") from None
        rows = [(line, cells) for line, cells in rows if any(cells)]
        for start, (_, cells) in enumerate(rows):
            keys = [key for key in map(_key, cells) if key]
            if len(cells) > 1 and any(key in names or key == "case" for key in keys):
                return delimiter, rows[start:]
    raise InputError(
        "no row has the headings; give `case` and parameter names, as in "
        "'case,speed_scale_kt,speed_limit_kt'"
    )


def _read_header(header: list[str], rows: Rows, names: Collection[str]) -> list[str]:
    """The key of each column up to the last in use; "" for one that is empty or holds notes."""
    keys: list[str] = []
    for column, heading in enumerate(header):
        key = _key(heading)
        is_empty = not key and not any(any(cells[column : column + 1]) for _, cells in rows)
        if is_empty or _FREE_TEXT.fullmatch(key):
            keys.append("")
            continue
        if key in _NAME_HEADERS:
            key = "case"
        elif key not in names:
            raise InputError(f"unknown heading '{heading[:80]}'; {suggest(key, ['case', *names])}")
        if key in keys:
            raise InputError(f"column {column + 1} has no heading of its own; rename or delete it")
        keys.append(key)
    if "case" not in keys:
        raise InputError("no column names the cases; add one with the heading `case`")
    while not header[len(keys) - 1] and not keys[-1]:
        keys.pop()
    return keys


def _decimal_marks(delimiter: str, rows: Rows) -> set[str]:
    """The marks that the file shows to be decimal, by a number with only one reading."""
    clear = [cell for _, cells in rows for cell in cells if not _MAYBE_THOUSANDS.fullmatch(cell)]
    marks = {"," for cell in clear if _DECIMAL_COMMA.fullmatch(cell)}
    marks |= {"." for cell in clear if re.fullmatch(r"[+\-−]?\d*\.\d+([eE][+-]?\d+)?", cell)}
    # Where commas part the cells, they are decimal only if no point is.
    return {"."} if delimiter == "," and marks != {","} else marks


def _read_cell(parameter: Parameter, cell: str, decimal_marks: set[str]) -> Any:
    with within(parameter.name):
        if cell.startswith(("[", "{")):
            return parse_document(cell)
        if _MAYBE_THOUSANDS.fullmatch(cell) and decimal_marks != {cell[-4]}:
            whole, rest = cell[:-4], cell[-3:]
            raise InputError(f"{cell} is ambiguous. Write {whole}{rest} or {whole}.{rest}0")
    # Where the comma may part two values it stays, and the parameter refuses it.
    is_decimal = "," in decimal_marks and not parameter.is_list
    return cell.replace(",", ".") if is_decimal and _DECIMAL_COMMA.fullmatch(cell) else cell
