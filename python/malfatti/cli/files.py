"""The files that a command writes: checked before the work, and all attempted after it."""

import os
import signal
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias

from malfatti.cli.report import print_answer, print_json, print_note
from malfatti.containers.container import Container
from malfatti.errors import InputError
from malfatti.plot.saving import check_picture, save_picture
from malfatti.support.paths import as_path
from malfatti.writers.atomic import check_writable
from malfatti.writers.export import check_export

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Write: TypeAlias = tuple[str | None, Callable[[str], object]]
Draw: TypeAlias = tuple[str | None, Callable[[], "Axes | Figure"]]


def check_outputs(
    container: Container | None = None,
    *,
    packing: str | None = None,
    saving: Mapping[str, Any] | None = None,
    tables: tuple[str | None, ...] = (),
    pictures: tuple[str | None, ...] = (),
    keep: tuple[str | None, ...] = (),
) -> None:
    """Refuse paths that cannot be written, or that would overwrite another or one to `keep`."""
    taken = {_resolved(path) for path in keep if path and "\0" not in path}
    for path in (packing, *tables, *pictures):
        if path is None:
            continue
        if path in pictures:
            check_picture(path)
        elif path == packing and container is not None:
            check_export(path, container, **(saving or {}))
        else:
            check_writable(path)
        if _resolved(path) in taken:
            raise InputError(f"cannot write {path}: the command uses that file for something else")
        taken.add(_resolved(path))


def deliver(
    as_json: bool,
    text: Callable[[], str],
    fields: Callable[[], Mapping[str, Any]],
    *,
    files: tuple[Write, ...] = (),
    pictures: tuple[Draw, ...] = (),
    hint: str | None = None,
) -> None:
    """Save, print and draw, in order of what would hurt most to lose. Paths may be None.

    `hint` says how to get what the text leaves out, and follows it if no file was asked for.
    """
    written, errors = [], []

    def attempt(path: str, write: Callable[[str], object]) -> None:
        try:
            write(path)
            written.append(path)
        except InputError as error:
            errors.append(str(error))

    with _one_interrupt_held():
        for path, write in files:
            if path is not None:
                attempt(path, write)
        if as_json:
            print_json(dict(fields()))
        else:
            print_answer(text())
            if hint and not written and not errors:
                print_answer(hint)
    for path, draw in pictures:
        if path is not None:
            attempt(path, lambda path: save_picture(draw(), path))  # noqa: B023 (called at once)
    if written and not as_json:
        print_note(f"wrote {', '.join(written)}")
    if errors:
        raise InputError("; ".join(errors))


def _resolved(path: str) -> str:
    return os.path.realpath(as_path(path))


@contextmanager
def _one_interrupt_held() -> Iterator[None]:
    """A Ctrl-C that just misses the search waits for its result to be safe. A second does not."""
    held = []

    def hold(*_: object) -> None:
        held.append(True)
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, hold)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
    if held:
        raise KeyboardInterrupt
