"""`malfatti plot`"""

from typing import Annotated

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs
from malfatti.cli.parsing import integers, point
from malfatti.cli.region import Region
from malfatti.cli.report import Exit, print_json, print_note
from malfatti.cli.verify import read_and_check
from malfatti.plot.saving import save_picture
from malfatti.support import interrupts
from malfatti.support.paths import as_path

_ABOVE_2D = "Three or more dimensions"


def plot(
    file: opt.PackingFile,
    container: opt.FileContainer = None,
    *,
    region: Region,
    frame: opt.Frame = None,
    output: Annotated[
        str | None,
        opt.option(
            opt.OUTPUT,
            "FILE",
            "A .png, .svg or .pdf file; by default NAME.png.",
            "-o",
            "--output",
            "--plot",
        ),
    ] = None,
    labels: opt.Labels = False,
    contacts: opt.Contacts = False,
    color: Annotated[
        str | None, opt.option(opt.OUTPUT, "NAME", "One colour for all balls, instead of by size.")
    ] = None,
    history: Annotated[
        bool,
        opt.flag(opt.OUTPUT, "Draw value against time, from a JSON file of `pack`.", "--history"),
    ] = False,
    view: Annotated[
        str, opt.option(_ABOVE_2D, "NAME", "`auto`, `projection` or `slice`.")
    ] = "auto",
    plane: Annotated[
        str | None, opt.option(_ABOVE_2D, "I,J", "The two coordinates to show; by default 0,1.")
    ] = None,
    through: Annotated[
        str | None,
        opt.option(
            _ABOVE_2D, "LIST", "A point of the slice; by default the largest ball's centre."
        ),
    ] = None,
    as_json: opt.Json = False,
) -> Exit:
    """Draw a packing from a file.

    Example: `malfatti plot best.json --labels --contacts -o best.pdf`
    """
    packing = _searched(file) if history else _read(file, container, region, frame)
    if output is None:
        output = str(as_path(file).with_suffix(".history.png" if history else ".png"))
    check_outputs(pictures=(output,), keep=(file, container, *region.files))
    drawn = packing.plot(
        labels=labels or None,
        contacts=contacts,
        color=color,
        view=view,
        plane=None if plane is None else integers("--plane", plane),
        through=point("--through", through),
        history=history,
    )
    with interrupts.held():
        save_picture(drawn, output)
    if as_json:
        print_json({"output": output})
    else:
        print_note(f"wrote {output}")
    return Exit.DONE


def _read(file: str, container: str | None, region: Region, frame: str | None) -> mf.Packing:
    checked = read_and_check(file, container, region, frame)
    if not checked.report.ok:
        cause = checked.report.hint or checked.report.violations[0]
        print_note(f"warning: {file} is not feasible: {cause}")
    return checked.packing


def _searched(file: str) -> mf.Packing:
    if as_path(file).suffix.lower() != ".json":
        raise mf.InputError(f"{file} has no history: only a .json file saved by `pack` keeps it")
    return mf.load(file)
