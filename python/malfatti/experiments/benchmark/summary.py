"""A benchmark's measures, and the tables that they print as."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from malfatti.experiments.tables import failure_lines
from malfatti.support.json_values import json_number
from malfatti.support.wording import table_lines


@dataclass(frozen=True)
class InstanceSummary:
    """`expected_seconds` is the expected running time to the best value, or else infinite.

    A run without a packing has a shortfall of 1.
    """

    instance: str
    solver: str
    runs: int
    reached: int
    expected_seconds: float
    median_shortfall: float
    worst_shortfall: float


@dataclass(frozen=True)
class SolverSummary:
    """`share` is of the (instance, seed, target) triples reached, with its 95% interval."""

    solver: str
    runs: int
    reached: int
    faults: int
    median_shortfall: float
    share: float
    low: float
    high: float


@dataclass(frozen=True)
class Comparison:
    """`first`'s share of targets less `second`'s, with its 95% interval. `family` None is all."""

    first: str
    second: str
    family: str | None
    difference: float
    low: float
    high: float

    @property
    def better(self) -> str | None:
        """The solver that is ahead by more than the interval, if one is."""
        return self.first if self.low > 0 else self.second if self.high < 0 else None


@dataclass(frozen=True, repr=False)
class Summary:
    """It prints as a report. `faults` has a line for each run whose status is not "ok"."""

    instances: tuple[InstanceSummary, ...]
    solvers: tuple[SolverSummary, ...]
    comparisons: tuple[Comparison, ...]
    faults: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        def plain(row: Any) -> dict[str, Any]:
            cells = asdict(row).items()
            return {name: json_number(x) if isinstance(x, float) else x for name, x in cells}

        tables = ("instances", "solvers", "comparisons")
        return {name: [plain(row) for row in getattr(self, name)] for name in tables}

    def __repr__(self) -> str:
        parts = [self._instance_lines(), self._solver_lines()] if self.solvers else []
        for second in dict.fromkeys(row.second for row in self.comparisons):
            parts.append(
                _comparison_lines([row for row in self.comparisons if row.second == second])
            )
        if self.faults:
            parts.append(failure_lines(self.faults))
        return "\n\n".join("\n".join(lines) for lines in parts)

    def _instance_lines(self) -> list[str]:
        header = ("instance", "solver", "reached", "expected time", "median shortfall", "worst")
        rows = [
            (
                row.instance,
                row.solver,
                f"{row.reached} of {row.runs}",
                f"{row.expected_seconds:.3g} s" if row.reached else "-",
                f"{row.median_shortfall: .1e}",
                f"{row.worst_shortfall: .1e}",
            )
            for row in self.instances
        ]
        return table_lines([header, *rows], indent="")

    def _solver_lines(self) -> list[str]:
        header = ("solver", "reached", "faults", "median shortfall", "targets", "95% interval")
        rows = [
            (
                row.solver,
                f"{row.reached:,} of {row.runs:,}",
                f"{row.faults:,}",
                f"{row.median_shortfall: .1e}",
                f"{row.share:.1%}",
                _interval(row.low, row.high, ".1%"),
            )
            for row in self.solvers
        ]
        return [
            *table_lines([header, *rows], indent=""),
            "Shortfalls are relative to the best value known. Targets are shortfalls from 1e-2 on.",
        ]


def _comparison_lines(rows: list[Comparison]) -> list[str]:
    cells = [
        (
            row.family or "all",
            f"{row.difference:+.1%}",
            _interval(row.low, row.high, "+.1%"),
            row.better or ("" if math.isnan(row.low) else "cannot be told"),
        )
        for row in rows
    ]
    header = ("family", "difference", "95% interval", "better")
    heading = f"The share of targets that {rows[0].first} reached, less that of {rows[0].second}:"
    return [heading, *table_lines([header, *cells])]


def _interval(low: float, high: float, style: str) -> str:
    return "needs two seeds" if math.isnan(low) else f"{low:{style}} to {high:{style}}"
