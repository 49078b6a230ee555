"""What a computation would cost, before it is run."""

from dataclasses import dataclass

from riskcore.engine.store.points import PointStore
from riskcore.engine.work import Work


@dataclass(frozen=True)
class Estimate:
    """The points that the store lacks, their rough cost, and the most disk that they take."""

    points: int = 0
    core_seconds: float = 0.0
    disk_bytes: int = 0

    @classmethod
    def of(cls, work: Work, store: PointStore) -> "Estimate":
        """Disk is for new points in the store, and for a whole file that does not compress."""
        points = sum(int(store.fetch(chunk.axes)[1].sum()) for chunk in work.chunks())
        disk_bytes = (points + work.size) * work.bytes_per_point
        return cls(points, points * work.seconds_per_point, disk_bytes)

    def __add__(self, other: "Estimate") -> "Estimate":
        return Estimate(
            self.points + other.points,
            self.core_seconds + other.core_seconds,
            self.disk_bytes + other.disk_bytes,
        )

    def __str__(self) -> str:
        hours = float(f"{self.core_seconds / 3600:.2g}")
        time = f"About {hours:,g}" if hours >= 0.01 else "Under 0.01"
        disk = show_bytes(max(self.disk_bytes, 10**6))  # a file's header alone is tens of kB
        return f"{time} core-hours, and up to about {disk} of disk"


def show_bytes(count: int) -> str:
    for unit, size in ("GB", 1e9), ("MB", 1e6), ("kB", 1e3):
        if count >= size:
            return f"{count / size:,.1f}".removesuffix(".0") + f" {unit}"
    return f"{count} bytes"
