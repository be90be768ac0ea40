"""What the results of experiments share: rows, printed tables and plain values for JSON."""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from malfatti.packing import Result
from malfatti.support.json_values import json_number
from malfatti.support.wording import table_lines

_Row = TypeVar("_Row", bound=Result)

_PRINTED_ROWS = 40
_PRINTED_FAILURES = 5


def extend(result: Result, row_class: type[_Row], **more: Any) -> _Row:
    """A result as a table's row, which has more fields."""
    fields = {field.name: getattr(result, field.name) for field in dataclasses.fields(Result)}
    return row_class(**fields, **more)


def numbered(name: str, values: Iterable[float]) -> dict[str, float]:
    """A vector as the cells name_1, name_2 and so on."""
    return {f"{name}_{i}": float(value) for i, value in enumerate(values, start=1)}


def aligned(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines of a printed table. A long one loses its middle."""
    if len(rows) > _PRINTED_ROWS:
        half = _PRINTED_ROWS // 2
        rows = [*rows[:half], ["..."] * len(header), *rows[-half:]]
    return table_lines([header, *rows], indent="")


def brief(values: Iterable[float]) -> str:
    """The start of a vector, for a printed table."""
    shown = [f"{value:.4g}" for value in values]
    return " ".join(shown if len(shown) <= 5 else [*shown[:4], "..."])


def result_fields(result: Result) -> dict[str, Any]:
    """What a table says of each packing; the container is said once, elsewhere."""
    return {
        "value": result.value,
        "volume": result.volume,
        "stop": result.stop,
        "point": result.point,
        "kkt_residual": json_number(result.kkt_residual),
        "seed": result.seed,
        "iterations": result.iterations,
        "elapsed": result.elapsed,
        "centers": result.centers.tolist(),
        "radii": result.radii.tolist(),
    }


def failure_lines(failures: Sequence[str]) -> list[str]:
    lines = [f"Failed: {failure}" for failure in failures[:_PRINTED_FAILURES]]
    if len(failures) > _PRINTED_FAILURES:
        lines.append(f"... and {len(failures) - _PRINTED_FAILURES:,} more failures")
    return lines
