"""What the benchmarks share. Import it before NumPy: it pins BLAS to one thread."""

import os
import time
from collections.abc import Callable, Iterable, Sequence

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"


def best_seconds(call: Callable[[], object], budget: float = 0.3) -> float:
    """The shortest of as many calls as fit in `budget` seconds, and at least one."""
    deadline = time.perf_counter() + budget
    best = float("inf")
    while True:
        started = time.perf_counter()
        call()
        ended = time.perf_counter()
        best = min(best, ended - started)
        if ended > deadline:
            return best


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is known."""
    _print_row(header)
    _print_row(["---"] * len(header))
    for row in rows:
        _print_row(row)
    print()


def _print_row(cells: Sequence[object]) -> None:
    shown = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(shown)} |", flush=True)
