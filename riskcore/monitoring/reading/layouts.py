"""The layouts of table that can be read, and the headings by which their columns are known."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from riskcore.errors import InputError, suggest
from riskcore.monitoring.reading.cells import clean

MEASURES = ("adsc", "actp", "acp", "port")

# Each column with the other headings that it may have, the most trusted first.
_SPELLINGS: dict[str, tuple[str, ...]] = {
    "flight": ("call_sign", "flight_id", "acid", "aircraft_call_sign", "aircraft_id"),
    "aircraft": ("icao24", "registration", "aircraft_registration", "tail_number"),
    "waypoint": ("fix",),
    "latitude": ("lat", "aircraft_latitude"),
    "longitude": ("lon", "long", "lng", "aircraft_longitude"),
    "position": (),
    "flight_level": ("fl", "level"),
    "altitude": ("altitude_ft", "alt", "alt_baro"),
    "altitude_m": ("alt_m", "baro_altitude"),  # OpenSky's own exports are in metres
    "time": ("timestamp", "date_time", "ato", "aircraft_time", "utc"),
    "position_time": ("last_pos_update", "last_position", "time_position"),
    "estimated_time": ("estimate", "eto", "eta"),
    "mach_assigned": (),
    "date": (),
    **{
        f"{end}_{part}": tuple(form.format(end) for form in forms)
        for end in ("entry", "exit")
        for part, forms in {
            "fix": ("{}_point", "{}_waypoint", "{}_fix_point"),
            "time": ("time_at_{}", "time_at_{}_fix", "time_at_{}_point", "{}_fix_time"),
            "level": ("{}_fl", "{}_flight_level", "fl_at_{}_fix", "fl_at_{}_point"),
        }.items()
    },
    "measure": (),
    "seconds": (),
    "adsc": ("transit_time", "asp", "adsc_latency", "downlink_latency"),
    "actp": (),
    "acp": (),
    "port": (),
    "operator": ("operator_designator", "airline"),
    "aircraft_type": ("aircraft_type_designator", "ac_type", "type"),
    "ground_station": ("rgs", "ops_rgs", "ges"),
    "uplink_station": ("mas_rgs",),
}


@dataclass(frozen=True)
class Layout:
    """Of each group in `required`, the first column that is there is read.

    `bare` has the headings of a file with no header, for each width that it may have, and
    `spellings` those that only this layout accepts. With `has_totals`, a row of totals could pass
    for data.
    """

    name: str
    required: tuple[tuple[str, ...], ...]
    optional: tuple[str, ...] = ()
    most_rows: int = 5_000_000
    bare: tuple[tuple[str, ...], ...] = ()
    spellings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    has_totals: bool = False

    def match(
        self, header: Sequence[str], renamed: Mapping[str, str]
    ) -> tuple[dict[str, int], list[str]]:
        """Where each column is, and the required ones that are missing."""
        headings = [heading(cell) for cell in header]
        chosen = {
            name: heading(text) for name, text in renamed.items() if heading(text) in headings
        }

        def find(name: str) -> dict[str, int]:
            others = map(heading, (name, *_SPELLINGS[name], *self.spellings.get(name, ())))
            wanted = [chosen[name]] if name in chosen else others
            free = (h for h in wanted if name in chosen or h not in chosen.values())
            return next(({name: headings.index(h)} for h in free if h in headings), {})

        positions: dict[str, int] = {}
        missing = []
        for group in self.required:
            found = filter(None, map(find, sorted(group, key=lambda name: name not in chosen)))
            positions |= next(found, {})
            if not positions.keys() & group:
                missing.append(next((name for name in group if name in _USUAL), group[0]))
        for name in self.optional:
            positions |= find(name)
        return positions, missing


# What a message asks for where another column would do too.
_USUAL = ("time", "flight_level")
_LEVEL = ("flight_level", "altitude", "altitude_m")
_GROUPS = ("operator", "aircraft_type", "ground_station", "uplink_station", "date")
_DOC_9869 = ("ANSP", "Registration", "Type", "Operator", "Date")
_ADSC_9869 = (
    *_DOC_9869,
    *("RGS", "Report type", "Latitude", "Longitude"),
    *("Aircraft time", "Received time", "Transit time"),
)
_CPDLC_9869 = (
    *_DOC_9869,
    *("MAS RGS", "OPS RGS", "Uplink time", "MAS time", "MAS round trip", "FMS time"),
    *("ANSP time", "Round trip", "Downlink time", "Uplink elements", "Downlink elements"),
    *("ACTP", "ACP", "PORT"),
)

REPORTS = Layout(
    "waypoint reports",
    (("flight",), ("waypoint",), _LEVEL, ("time",)),
    ("latitude", "longitude", "estimated_time", "mach_assigned", "date"),
)
SAMPLE = Layout(
    "one row a flight",
    tuple(
        (name,)
        for name in ("flight", "entry_fix", "entry_time", "entry_level", "exit_fix", "exit_time")
    ),
    ("exit_level", "mach_assigned", "date"),
)
POSITIONS = Layout(
    "positions",
    (
        ("flight", "aircraft"),
        ("latitude", "position"),
        ("longitude", "position"),
        _LEVEL,
        ("position_time", "time"),
    ),
    ("date",),
    most_rows=25_000_000,
)
FIXES = Layout(
    "fixes",
    (("waypoint",), ("latitude",), ("longitude",)),
    spellings={"waypoint": ("name", "ident", "identifier", "designator")},
)
LATENCIES = Layout("latencies", (("measure",), ("seconds",)), _GROUPS, has_totals=True)
TRANSACTIONS = Layout(
    "one row a message",
    (MEASURES,),
    (*MEASURES, *_GROUPS),
    bare=(_ADSC_9869, _CPDLC_9869, (*_CPDLC_9869, "Completed")),
    has_totals=True,
)


@lru_cache(maxsize=4096)
def heading(cell: str) -> str:
    """`Flight Level`, `flight_level` and `FlightLevel (FL)` are one heading.

    A unit in brackets stays where it is not the usual one, so that it is never taken for that.
    """
    text = re.sub(r"[(\[](m|met(er|re)s)[)\]]", "m", clean(cell).lower())
    text = re.sub(r"[(\[](ms|min|km)(ute|ec)?s?[)\]]", r"\1", text)
    return re.sub(r"\(.*\)|\[.*\]|[ _](utc|deg)$|[\W_]", "", text)


def read_renamings(options: Iterable[str]) -> dict[str, str]:
    """The heading of each column, from the texts of `--column NAME=HEADER`."""
    renamed: dict[str, str] = {}
    for option in options:
        name, _, header = option.partition("=")
        name = re.sub(r"[ -]", "_", name.strip().lower())
        if not heading(header):
            raise InputError(f"--column {option!r}: write NAME=HEADER, as in flight=ACID")
        if name not in _SPELLINGS:
            raise InputError(f"--column: unknown name {name!r}; {suggest(name, _SPELLINGS)}")
        if renamed.setdefault(name, header) != header:
            raise InputError(f"--column names {name} twice; give it once")
    return renamed
