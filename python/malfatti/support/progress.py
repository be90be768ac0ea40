"""Progress bars, on standard error and only when that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(enabled: bool, title: str) -> Iterator[Callable[[float, str], None]]:
    """Yield `show(fraction_done, status)`. The bar is erased on exit."""
    if not enabled:
        yield lambda fraction, status: None
        return

    # Rich takes longer to import than a small search takes to run.
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    with Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=20),
        TimeElapsedColumn(),
        TextColumn("{task.fields[status]}", markup=False),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not (console.is_jupyter or sys.stderr.isatty()),
    ) as bar:
        task = bar.add_task(title, total=1.0, status="")
        yield lambda fraction, status: bar.update(task, completed=fraction, status=status)
