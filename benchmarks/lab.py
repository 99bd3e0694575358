"""What the benchmarks of one run share."""

from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks.seeding import stock
from benchmarks.sites import POSTGRESQL, SQLITE, Site


class Unavailable(Exception):
    """Something that a benchmark needs is not here."""


@dataclass
class Lab:
    stack: ExitStack
    postgresql_url: str
    samples: Path | None
    scale: float
    _stocked: dict[tuple[str, int], Site] = field(default_factory=dict)

    @property
    def databases(self) -> list[str]:
        return [SQLITE, POSTGRESQL] if self.postgresql_url else [SQLITE]

    @property
    def sizes(self) -> tuple[int, int]:
        small = max(self.scaled(5_000), 200)
        return small, small * 10

    def scaled(self, count: int) -> int:
        return max(round(count * self.scale), 2)

    def empty(self, database: str, **variables: str) -> Site:
        return Site(self.stack, self.postgresql_url if database == POSTGRESQL else "", **variables)

    def stocked(self, database: str, count: int) -> Site:
        """The smaller size fills two years, and the larger twenty."""
        if (database, count) not in self._stocked:
            site = self._stocked[database, count] = self.empty(database)
            site.call(stock, count, self.sizes[0])
        return self._stocked[database, count]
