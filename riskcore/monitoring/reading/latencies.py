"""The file of communication and surveillance latencies."""

import re
from math import nan

import numpy as np

from riskcore.errors import InputError
from riskcore.models.points import Floats
from riskcore.monitoring.reading.cells import number
from riskcore.monitoring.reading.findings import Findings
from riskcore.monitoring.reading.table import Cells, Table, read_table

MEASURES = ("adsc", "actp", "acp", "port")
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def read_latencies(findings: Findings) -> dict[str, Floats]:
    """The seconds of each measure. Equal rows all count: two messages can take equally long."""
    table = read_table(findings, {"measure": (), "seconds": ()}, ("measure", "seconds"))
    measure = table.columns["measure"].parse(_measure)
    seconds = _seconds(table)
    usable = table.usable(
        {"measure": np.isfinite(measure), "seconds": np.isfinite(seconds) & (seconds >= 0)}
    )
    if (np.isfinite(measure) & ~usable).any():
        findings.notes.append(
            "Rows with no seconds are in no verdict. Give a message that never arrived a long time."
        )
    return {name: seconds[usable & (measure == code)] for code, name in enumerate(MEASURES)}


def _measure(text: str) -> float:
    word = re.sub(r"[\W_]", "", text.lower())
    return MEASURES.index(word) if word in MEASURES else nan


def _seconds(table: Table) -> Floats:
    """The other cells of the column decide whether 1,234 is a thousand or one and a bit."""
    column = table.columns["seconds"]
    texts = [re.sub(r"(?i) *s(ec(ond)?s?)?$| (?=\d{3}\b)", "", text) for text in column.texts]
    cells = Cells(texts, column.codes)
    plain = (text for text in texts if not _COULD_BE_THOUSANDS.fullmatch(text))
    marks = {match[1] for text in plain if (match := re.search(r"([.,])\d+$", text))}
    if not marks:
        doubtful = cells.parse(lambda text: bool(_COULD_BE_THOUSANDS.fullmatch(text))) > 0
        if 0 < doubtful.mean() < 0.5:
            raise InputError(
                f"{table.example('seconds', doubtful)} is ambiguous; write it with no thousands "
                "separator, or with one or two decimals"
            )
    if len(marks) != 1:
        return cells.parse(number)
    thousands = re.compile(rf"(?<=\d)[{'.' if ',' in marks else ','}](?=\d{{3}}\b)")
    return cells.parse(lambda text: number(thousands.sub("", text)))
