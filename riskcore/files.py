"""Reading text as people save it, and replacing files without ever exposing half of one."""

import codecs
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from riskcore.errors import InputError, RunError

PARTIAL_SUFFIX = ".riskcore-partial"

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
    """A user's text file in any usual encoding, with line feeds for line ends.

    Code pages agree on digits and keys, so a wrong guess alters only free text. Where that text is
    archived, `exact` refuses a file that does not look like the Western code page.
    """
    try:
        with path.open("rb") as file:
            raw = file.read(-1 if max_bytes is None else max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if max_bytes is not None and len(raw) > max_bytes:
        raise InputError(f"{path} is larger than the limit of {max_bytes:,} bytes")
    for encoding in _candidate_encodings(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            if exact and not encoding.startswith("utf") and (odd := _NOT_WESTERN.search(raw)):
                line = raw.count(b"\n", 0, odd.start()) + 1
                raise InputError(
                    f"{path}: line {line}: the encoding of this text is ambiguous; "
                    "save the file as UTF-8"
                )
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path} is not a text file; save it as plain text in UTF-8")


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
    partial = path.with_name(f".{uuid.uuid4().hex}{PARTIAL_SUFFIX}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            with partial.open("rb+") as file:
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise RunError(
            f"cannot write {path}: {error.strerror or error}. Earlier results are unchanged."
        ) from error


def write_file(path: Path, content: str | bytes) -> None:
    """Replace `path` atomically. Text is written as UTF-8."""
    with replacing(path) as partial:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
