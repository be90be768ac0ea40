"""Progress bars, on standard error and only when that is a terminal. They never end a run."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO, cast


@contextmanager
def progress_bar(enabled: bool, title: str) -> Iterator[Callable[[float, str], None]]:
    """Yield `show(fraction_done, status)`. The bar is erased on exit."""
    if not enabled or sys.stderr is None or getattr(sys.stderr, "closed", False):
        yield lambda fraction, status: None
        return

    # Rich takes longer to import than a small search takes to run.
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(file=cast(TextIO, _Terminal(sys.stderr)))
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=20),
        TimeElapsedColumn(),
        TextColumn("{task.fields[status]}", markup=False),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not (console.is_jupyter or sys.stderr.isatty()),
    )
    try:
        by_hand = False
        try:
            bar.start()
        except RuntimeError:  # no thread to be had that would redraw it
            by_hand = True
        task = bar.add_task(title, total=1.0, status="")
        yield lambda fraction, status: bar.update(
            task, completed=fraction, status=status, refresh=by_hand
        )
    finally:
        if not bar.disable:  # some releases of Rich would print an empty line
            bar.stop()


class _Terminal:
    """A stream that takes what is written to it even after its window has closed."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
