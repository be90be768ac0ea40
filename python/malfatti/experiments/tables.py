"""What the results of experiments share: CSV files, printed tables and plain values for JSON."""

import csv
import dataclasses
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from malfatti.io.atomic import atomic_write
from malfatti.io.source import FilePath
from malfatti.packing import Result

_Row = TypeVar("_Row", bound=Result)

_PRINTED_ROWS = 40
_PRINTED_FAILURES = 5


def extend(result: Result, row_class: type[_Row], **more: Any) -> _Row:
    """A result as a table's row, which has more fields."""
    fields = {field.name: getattr(result, field.name) for field in dataclasses.fields(Result)}
    return row_class(**fields, **more)


def write_text(path: FilePath, text: str) -> None:
    with atomic_write(path) as file:
        file.write(text.encode())


def write_csv(path: FilePath, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    """Floats keep all their digits. What a row lacks is an empty cell."""
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_text(path, text.getvalue())


def numbered(name: str, values: Iterable[float]) -> dict[str, float]:
    """A vector as the cells name_1, name_2 and so on."""
    return {f"{name}_{i}": float(value) for i, value in enumerate(values, start=1)}


def aligned(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines of a printed table. A long one loses its middle."""
    if len(rows) > _PRINTED_ROWS:
        half = _PRINTED_ROWS // 2
        rows = [*rows[:half], ["..."] * len(header), *rows[-half:]]
    table = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]


def brief(values: Iterable[float]) -> str:
    """The start of a vector, for a printed table."""
    shown = [f"{value:.4g}" for value in values]
    return " ".join(shown if len(shown) <= 5 else [*shown[:4], "..."])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def finite(value: float) -> float | None:
    """JSON has no NaN and no infinity."""
    return value if math.isfinite(value) else None


def result_fields(result: Result) -> dict[str, Any]:
    """What a table says of each packing; the container is said once, elsewhere."""
    return {
        "value": result.value,
        "volume": result.volume,
        "stop": result.stop,
        "point": result.point,
        "kkt_residual": finite(result.kkt_residual),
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
