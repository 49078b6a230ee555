"""Reading text as people save it, replacing files whole, and naming them on each platform."""

import codecs
import errno
import os
import re
import shlex
import time
import uuid
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from pathlib import Path

from riskcore.errors import InputError, RunError

PARTIAL_SUFFIX = ".riskcore-partial"
ON_WINDOWS = os.name == "nt"

# A virus scanner or an indexer lets go of a file within moments; Excel does not.
_WAITS_FOR_A_HELD_FILE_S = (0.02, 0.1, 0.5)

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Whole words outside ASCII, as in other alphabets, or UTF-8 mixed with another encoding.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|[\xc2\xc3][\x80-\xbf]")


def read_text(path: Path, max_bytes: int | None = None, exact: bool = False) -> str:
    """A user's text file, as `decode_text` reads it."""
    try:
        with path.open("rb") as file:
            raw = file.read(-1 if max_bytes is None else max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if max_bytes is not None and len(raw) > max_bytes:
        raise InputError(f"{path} is larger than the limit of {max_bytes:,} bytes")
    return decode_text(raw, path, exact)


def decode_text(raw: bytes, name: object, exact: bool = False) -> str:
    """Text in any usual encoding, with line feeds for line ends. Messages call it `name`.

    Code pages agree on digits and keys, so a wrong guess alters only free text. Where that text is
    archived, `exact` refuses a file that does not look like the Western code page.
    """
    for encoding in _candidate_encodings(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            if exact and not encoding.startswith("utf") and (odd := _NOT_WESTERN.search(raw)):
                line = raw.count(b"\n", 0, odd.start()) + 1
                raise InputError(
                    f"{name}: line {line}: the encoding of this text is ambiguous; "
                    "save the file as UTF-8"
                )
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{name} is not a text file; save it as plain text in UTF-8")


def _candidate_encodings(raw: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return (encoding,)
    head = raw[:200]
    if head.count(0) > len(head) // 4:
        return ("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be",)
    return ("utf-8", "cp1252", "latin-1")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block ends without error."""
    partial = path.with_name(f".{uuid.uuid4().hex[:12]}{PARTIAL_SUFFIX}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            with partial.open("rb+") as file:
                os.fsync(file.fileno())
            _replace(partial, path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise RunError(
            f"cannot write {path}: {error.strerror or error}. Earlier results are unchanged."
        ) from error


def _replace(partial: Path, path: Path) -> None:
    """Windows and its network shares refuse to replace a file that a program has open."""
    for wait_s in (*_WAITS_FOR_A_HELD_FILE_S, 0):
        try:
            partial.replace(path)
            return
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY):
                raise
            time.sleep(wait_s)
    raise OSError(
        "it is read-only, or open in another program such as Excel; close it and run again"
    )


def write_file(path: Path, content: str | bytes) -> None:
    """Replace `path` atomically. Text is written as UTF-8."""
    with replacing(path) as partial:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)


@contextmanager
def netcdf_name(path: Path) -> Iterator[str]:
    """The name under which netCDF can open `path`. Do nothing but open it inside the block.

    On Windows netCDF garbles every letter outside ASCII, as in the folder of a user called José.
    A relative name avoids them. If there is none, the process steps into the file's folder.
    """
    names = [str(path)]
    if ON_WINDOWS:
        with suppress(ValueError):  # there is no relative name on another drive
            names.append(os.path.relpath(path))
        names = [name for name in names if name.isascii()]
    if names:
        yield names[0]
    elif path.name.isascii():
        with chdir(path.parent):
            yield path.name
    else:
        raise OSError("on Windows the name of a NetCDF file must be plain ASCII; rename it")


def is_device_name(name: str) -> bool:
    """Whether this platform takes a file of this name, with any suffix, for a device."""
    return ON_WINDOWS and bool(re.fullmatch(r"(con|prn|aux|nul|(com|lpt)\d)", name.lower()))


def command_line(*words: str | Path) -> str:
    """A command to suggest, quoted so that it can be pasted into this platform's shell."""
    if not ON_WINDOWS:
        return shlex.join(map(str, words))
    # cmd and PowerShell both take double quotes, and no Windows path can hold one.
    return " ".join(w if re.fullmatch(r"[\w./\\:+-]+", w) else f'"{w}"' for w in map(str, words))
