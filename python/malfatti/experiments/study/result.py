"""What `study` returns."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from malfatti.containers.container import Container
from malfatti.errors import InputError
from malfatti.experiments import tables
from malfatti.packing import Result
from malfatti.problem import Objective
from malfatti.support.paths import FilePath, as_path
from malfatti.support.wording import count
from malfatti.writers.tables import write_csv

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StudyRow(Result):
    """The best packing found for one k.

    `values` has the value of every finished run at this k. `round` is 0 if the best run started
    from nothing, and otherwise its neighbour round. `record` is the table's value, if there is one.
    """

    values: tuple[float, ...]
    round: int
    record: float | None

    @property
    def k(self) -> int:
        return self.problem.k

    @property
    def runs(self) -> int:
        return len(self.values)

    @property
    def shortfall(self) -> float | None:
        """(record - value) / record, which is negative above the table."""
        return None if self.record is None else (self.record - self.value) / self.record

    def _summary(self) -> dict[str, Any]:
        return {
            "k": self.k,
            "record": self.record,
            "shortfall": self.shortfall,
            "runs": self.runs,
            "values": list(self.values),
            "round": self.round,
            **tables.result_fields(self),
        }


@dataclass(frozen=True)
class StudyFailure:
    """A run that gave no packing, and why. It is not stored, so the next call tries it again."""

    k: int
    seed: int
    round: int
    error: str


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Study:
    """`rows` has the best packing for each k that has one, by rising k.

    `computed` counts the runs that this call finished, and `resumed` those it took from the store.
    """

    container: Container
    objective: Objective
    rows: tuple[StudyRow, ...]
    failures: tuple[StudyFailure, ...]
    interrupted: bool
    computed: int
    resumed: int
    elapsed: float

    @property
    def best(self) -> dict[int, StudyRow]:
        """The rows by their k."""
        return {row.k: row for row in self.rows}

    def to_dict(self) -> dict[str, Any]:
        """The public attributes, as plain values for JSON."""
        return {
            "objective": self.objective,
            "rows": [row._summary() for row in self.rows],
            "failures": [asdict(failure) for failure in self.failures],
            "interrupted": self.interrupted,
            "computed": self.computed,
            "resumed": self.resumed,
            "elapsed": self.elapsed,
        }

    def to_csv(self, path: FilePath) -> None:
        """One line for each k. The file can serve as a later study's `records`."""
        compared = ["record", "shortfall"] if self._has_records else []
        columns = ["k", "value", *compared, "volume", "runs", "seed", "round", "point", "stop"]
        write_csv(path, columns, (row._summary() for row in self.rows))

    def export(self, folder: FilePath, *, format: str = "json", **options: Any) -> list[Path]:
        """Save each k's best packing as `folder/k<k>.<format>`; `options` are `Packing.save`'s."""
        try:
            as_path(folder).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
        paths = [as_path(folder) / f"k{row.k}.{format.lstrip('.')}" for row in self.rows]
        for row, path in zip(self.rows, paths, strict=True):
            row.save(path, **options)
        return paths

    @property
    def _has_records(self) -> bool:
        return any(row.record is not None for row in self.rows)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw value and shortfall against k, and return the axes."""
        from malfatti.plot.study import plot_study

        return plot_study(self.rows, ax)

    def __repr__(self) -> str:
        lines = [
            f"Study of {self.objective!r}: {count(self.computed, 'run')} computed, "
            f"{self.resumed:,} resumed from the store"
        ]
        if self.rows:
            header = ["k", "best found", "runs", "record", "shortfall"]
            width = len(header) if self._has_records else 3
            lines += tables.aligned(header[:width], [_cells(row)[:width] for row in self.rows])
        lines += tables.failure_lines(
            [f"k = {each.k}, seed {each.seed}: {each.error}" for each in self.failures]
        )
        if self.interrupted:
            lines.append("Interrupted before the end.")
        return "\n".join(lines)


def _cells(row: StudyRow) -> list[str]:
    compared = ["", ""] if row.record is None else [f"{row.record:.12g}", f"{row.shortfall: .1e}"]
    return [str(row.k), f"{row.value:.12g}", str(row.runs), *compared]
