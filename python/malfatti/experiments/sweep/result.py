"""What `sweep` returns."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from malfatti.containers.container import Container
from malfatti.errors import PackingNotFound
from malfatti.experiments import tables
from malfatti.packing import Result
from malfatti.support.checks import Floats
from malfatti.support.json_values import json_number
from malfatti.support.paths import FilePath
from malfatti.support.wording import count
from malfatti.writers.tables import write_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SweepRow(Result):
    """The best packing found for one weight vector; `value` is the weighted volume F.

    `index` is the vector's place among those given. `gap` and `accepted` are `dual_gap`'s verdict;
    the gap is NaN if Ctrl-C came first. `dominated` says that another row, relabelled if need be,
    has no smaller ball and a larger one.
    """

    index: int
    gap: float
    accepted: bool
    dominated: bool

    @property
    def weights(self) -> Floats:
        return self.problem.weights

    def _summary(self) -> dict[str, Any]:
        return {
            "index": self.index,
            "weights": self.weights.tolist(),
            "gap": json_number(self.gap),
            "accepted": self.accepted,
            "dominated": self.dominated,
            **tables.result_fields(self),
        }


@dataclass(frozen=True)
class SweepFailure:
    """A weight vector that has no row, and why."""

    index: int
    weights: tuple[float, ...]
    error: str


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sweep:
    """`rows` and `failures` are in the order of the weights given.

    After Ctrl-C `interrupted` is true, and vectors that were not reached are in neither.
    `resumed` counts the rows whose search came from the store.
    """

    container: Container
    k: int
    rows: tuple[SweepRow, ...]
    failures: tuple[SweepFailure, ...]
    interrupted: bool
    resumed: int
    seed: int
    elapsed: float

    @property
    def best(self) -> SweepRow:
        """The row of largest total volume. Raises `PackingNotFound` if there is no row."""
        if not self.rows:
            cause = self.failures[0].error if self.failures else "it was interrupted"
            raise PackingNotFound(f"the sweep finished no row: {cause}")
        return max(self.rows, key=lambda row: row.volume)

    def to_dict(self) -> dict[str, Any]:
        """The public attributes, as plain values for JSON."""
        return {
            "k": self.k,
            "rows": [row._summary() for row in self.rows],
            "best": self.best._summary() if self.rows else None,
            "failures": [asdict(failure) for failure in self.failures],
            "interrupted": self.interrupted,
            "resumed": self.resumed,
            "seed": self.seed,
            "elapsed": self.elapsed,
        }

    def to_csv(self, path: FilePath) -> None:
        """One line for each weight vector. A failed one has only its weights and `error`."""
        lines = [row._summary() for row in self.rows] + [asdict(each) for each in self.failures]
        for line in lines:
            line |= tables.numbered("weight", line["weights"])
            line |= tables.numbered("radius", line.get("radii", ()))
        columns = [
            *tables.numbered("weight", range(self.k)),
            *("value", "volume", "gap", "accepted", "dominated", "point", "stop"),
            *tables.numbered("radius", range(self.k)),
            "error",
        ]
        write_csv(path, columns, sorted(lines, key=lambda line: line["index"]))

    def plot(self) -> "Figure":
        """Draw a sheet of the distinct packings."""
        from malfatti.plot.sweep import plot_sweep

        return plot_sweep(self.rows)

    def __repr__(self) -> str:
        lines = [f"Sweep of {count(len(self.rows), 'weight vector')}, k = {self.k}"]
        if self.rows:
            header = ["weights", "value", "volume", "gap", "accepted", "dominated"]
            lines += tables.aligned(header, [_cells(row) for row in self.rows])
            best = self.best
            lines.append(
                f"Largest volume found: {best.volume:.10g}, at weights {tables.brief(best.weights)}"
            )
        lines += tables.failure_lines(
            [f"weights {tables.brief(each.weights)}: {each.error}" for each in self.failures]
        )
        if self.interrupted:
            lines.append("Interrupted before the end.")
        return "\n".join(lines)


def _cells(row: SweepRow) -> list[str]:
    return [
        tables.brief(row.weights),
        f"{row.value:.10g}",
        f"{row.volume:.10g}",
        f"{row.gap:.1e}",
        "yes" if row.accepted else "no",
        "yes" if row.dominated else "no",
    ]
