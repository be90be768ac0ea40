"""The files that a command writes: checked before the work, and all attempted after it."""

import errno
import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from malfatti.cli.report import json_text, print_answer, print_json, print_note
from malfatti.containers.container import Container
from malfatti.errors import InputError
from malfatti.plot.saving import check_picture, save_picture
from malfatti.protocols import PackingLike
from malfatti.support import interrupts
from malfatti.support.paths import FilePath, as_path
from malfatti.writers.atomic import check_writable, write_text
from malfatti.writers.output_file import OutputFile
from malfatti.writers.rescue import rescue, whereabouts

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Write: TypeAlias = tuple[str | None, Callable[[str], object]]
Draw: TypeAlias = tuple[str | None, Callable[[], "Axes | Figure"]]

# Standard output that fails like this has lost its reader. That is no error if a file was written.
_NO_READER = (errno.EBADF, errno.EIO, errno.EPIPE)


def check_outputs(
    container: Container | None = None,
    *,
    packing: OutputFile | None = None,
    tables: tuple[str | None, ...] = (),
    pictures: tuple[str | None, ...] = (),
    keep: tuple[str | None, ...] = (),
) -> None:
    """Refuse paths that cannot be written, or that would overwrite another or one to `keep`."""
    taken = {_resolved(path) for path in keep if path and "\0" not in path}
    for path in (packing, *tables, *pictures):
        if path is None:
            continue
        if isinstance(path, OutputFile):
            assert container is not None
            path.check(container)
        elif path in pictures:
            check_picture(path)
        else:
            check_writable(path)
        if _resolved(path) in taken:
            name = os.fspath(path)
            raise InputError(f"cannot write {name}: the command uses that file for something else")
        taken.add(_resolved(path))


def deliver(
    as_json: bool,
    text: Callable[[], str],
    fields: Callable[[], Mapping[str, Any]],
    *,
    packing: tuple[OutputFile | None, PackingLike] | None = None,
    files: tuple[Write, ...] = (),
    pictures: tuple[Draw, ...] = (),
    hint: str | None = None,
    worth_rescuing: bool = True,
) -> None:
    """Save, print and draw, in order of what would hurt most to lose. Paths may be None.

    A first Ctrl-C lets all that finish. If a file fails, or the result has reached nobody, `fields`
    go to a JSON file elsewhere. `hint` says how to get what the text leaves out, and follows it if
    no file was asked for. A writer of several files returns their names as text.
    """
    written, errors = list[str](), list[str]()

    def attempt(path: str, write: Callable[[str], object]) -> bool:
        try:
            shown = write(path)
        except InputError as error:
            errors.append(str(error))
            return False
        written.append(shown if isinstance(shown, str) else path)
        return True

    def rescue_fields(path: str) -> None:
        if worth_rescuing:
            spare = rescue(path, lambda spare: write_text(spare, json_text(dict(fields()))))
            errors.append(whereabouts("result", spare))

    with interrupts.held() as interrupted:
        if packing is not None and (output := packing[0]) is not None:
            attempt(os.fspath(output), lambda _: output.save(packing[1]))  # has its own rescue
        failed = [path for path, write in files if path is not None and not attempt(path, write)]
        if failed:
            rescue_fields(failed[0])
        on_disk, file_failed = bool(written or errors), bool(errors)

        if as_json:
            fault = print_json(dict(fields()))
        else:
            fault = print_answer(f"{text()}\n{hint}" if hint and not on_disk else text())
        # A reader such as `head` leaves on purpose, unless the signal that we got ended it too.
        left = isinstance(fault, BrokenPipeError) and not interrupted.is_set()
        if fault is not None and not left and not (on_disk and fault.errno in _NO_READER):
            errors.append(f"cannot write to standard output: {fault.strerror}")
            if not on_disk:
                rescue_fields("malfatti")
                on_disk = True

        try:
            for path, draw in pictures:
                if path is not None and not attempt(path, partial(_save_drawing, draw)):
                    file_failed = True
                    if not on_disk and not as_json:
                        rescue_fields(path)
        except KeyboardInterrupt:
            errors.append("the picture was interrupted")
    if written and not as_json:
        print_note(f"wrote {', '.join(written)}")
    if errors and interrupted.is_set() and not file_failed:
        print_note("; ".join(errors))  # the exit code is the signal's
    elif errors:
        raise InputError("; ".join(errors))


def _save_drawing(draw: Callable[[], "Axes | Figure"], path: str) -> None:
    save_picture(draw(), path)


def _resolved(path: FilePath) -> str:
    return os.path.realpath(as_path(path))
