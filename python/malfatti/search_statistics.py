"""What a search spent its time on."""

from dataclasses import dataclass

from malfatti.support.wording import table_lines


@dataclass(frozen=True)
class OperatorStatistics:
    """The counters of one operator or phase, over all workers.

    `accepted` counts the calls whose result the search went on from, and `improved_best` those that
    led to a new best packing.
    """

    name: str
    calls: int
    seconds: float
    accepted: int
    improved_best: int


class Statistics(tuple[OperatorStatistics, ...]):
    """A row for each operator and phase that took part. It prints as a table, the dearest first."""

    def __repr__(self) -> str:
        if not self:
            return "No statistics: only a result that comes straight from `pack` has them"
        total = sum(row.seconds for row in self) or 1.0
        rows = [
            (
                row.name,
                f"{row.calls:,}",
                f"{row.seconds:.3f}",
                f"{row.seconds / total:.1%}",
                f"{row.accepted:,}",
                f"{row.improved_best:,}",
            )
            for row in sorted(self, key=lambda row: -row.seconds)
        ]
        header = ("operator or phase", "calls", "seconds", "share", "accepted", "improved best")
        return "\n".join(table_lines([header, *rows], indent=""))
