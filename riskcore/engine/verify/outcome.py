"""What verifying a file finds."""

from dataclasses import dataclass, field


@dataclass
class Difference:
    """The largest difference in one variable, and the point at which it lies."""

    relative: bool
    tolerance: float
    largest: float = 0.0
    where: str = ""


@dataclass
class Tally:
    """How many points are of some kind, and the one that is furthest out."""

    count: int = 0
    example: str = ""
    size: float = -1.0


@dataclass
class Verification:
    """`same_code` and `format_version` are the file's own word, and cannot be checked.

    No check depends on them without leaving one of the `notes`, unless the file is known to be as
    an earlier riskcore wrote it.
    """

    same_code: bool
    format_version: int
    points_in_file: int = 0
    points_checked: int = 0
    differences: dict[str, Difference] = field(default_factory=dict)
    # What is wrong with an attribute, a coordinate or a variable, by its name.
    faults: dict[str, str] = field(default_factory=dict)
    # What the file holds and riskcore does not write, and the reverse.
    additions: list[str] = field(default_factory=list)
    omissions: list[str] = field(default_factory=list)
    unsafe_limits: Tally = field(default_factory=Tally)
    notes: list[str] = field(default_factory=list)

    @property
    def contradictions(self) -> list[str]:
        return list(self.faults)

    @property
    def numbers_agree(self) -> bool:
        return all(gap.largest <= gap.tolerance for gap in self.differences.values())

    @property
    def agrees(self) -> bool:
        """The file is as riskcore wrote it. In format 1 it may yet have `unsafe_limits`."""
        return self.numbers_agree and not self.faults and not self.additions
