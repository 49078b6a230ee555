"""A column of a table. Plain numbers and times are converted in bulk, other spellings once each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from riskcore.models.points import Floats
from riskcore.monitoring.reading.cells import clean

_EMPTY = frozenset({"", "-", "na", "n/a", "nan", "nat", "null", "none"})
_ISO_TIME = r"^20\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,9})?(Z|\+00:00)?$"


@dataclass(frozen=True)
class Cells:
    """Row i reads `texts[codes[i]]`, unless it is in `plain`, which is otherwise NaN."""

    texts: list[str]
    codes: NDArray[np.integer]
    plain: Floats | None = None

    def parse(self, read: Callable[[str], float]) -> Floats:
        """`read` of each row's text, which is empty in a plain row."""
        return np.array([read(text) for text in self.texts], dtype=float)[self.codes]

    def numbers(self, read: Callable[[str], float]) -> Floats:
        return self.with_plain(self.parse(read))

    def with_plain(self, values: Floats) -> Floats:
        if self.plain is not None:
            np.copyto(values, self.plain, where=np.isfinite(self.plain))
        return values

    @property
    def filled(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.numbers(lambda text: np.nan if text.lower() in _EMPTY else 0))

    def text(self, row: int) -> str:
        if self.plain is not None and np.isfinite(self.plain[row]):
            return f"{self.plain[row]:.15g}"
        return self.texts[self.codes[row]]


Piece = tuple[pa.DictionaryArray, Floats | None]


def piece_of(name: str, texts: pa.StringArray) -> Piece:
    """Some rows of the column `name`, in the form that takes least memory."""
    if name in ("latitude", "longitude"):
        plain = _converted(texts, r"^-?\d+(\.\d+)?$", pa.float64())
    elif name.endswith("time"):
        plain = _plain_times_s(texts)
    else:
        return texts.dictionary_encode(), None
    return pc.if_else(np.isfinite(plain), "", texts).dictionary_encode(), plain


def joined(pieces: Sequence[Piece]) -> Cells:
    texts = pa.chunked_array([texts for texts, _ in pieces]).combine_chunks()
    plain = [plain for _, plain in pieces if plain is not None]
    spellings = [clean(text) for text in texts.dictionary.to_pylist()]
    codes = texts.indices.to_numpy().astype(np.min_scalar_type(len(spellings)))
    return Cells(spellings, codes, np.concatenate(plain) if plain else None)


def _converted(texts: pa.StringArray, pattern: str, kind: pa.DataType) -> Floats:
    matching = pc.if_else(pc.match_substring_regex(texts, pattern), texts, None)
    if pa.types.is_timestamp(kind):
        bare = pc.replace_substring(pc.utf8_rtrim(matching, "Z"), "+00:00", "")
        instants = bare.cast(kind).cast(pa.timestamp("us"), safe=False).to_numpy(False)
        return (instants - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    return matching.cast(kind).to_numpy(False, writable=True)


def _plain_times_s(texts: pa.StringArray) -> Floats:
    """ISO 8601 in UTC, and Unix seconds or milliseconds."""
    count = _converted(texts, r"^1\d{9}(\d{3}|\.\d+)?$", pa.float64())
    time_s = np.where(count > 1e11, count / 1000, count)
    if not np.isnan(time_s).any():
        return time_s
    try:
        return np.fmax(time_s, _converted(texts, _ISO_TIME, pa.timestamp("ns")))
    except pa.ArrowInvalid:  # such as 30 February, which the reading by text sets aside
        return time_s
