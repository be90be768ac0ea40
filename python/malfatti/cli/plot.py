"""`malfatti plot`"""

from typing import Annotated

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs
from malfatti.cli.parsing import integers, numbers
from malfatti.cli.report import Exit, print_json, print_note
from malfatti.io.containers import parse_container
from malfatti.io.packings import check_file
from malfatti.io.source import as_path
from malfatti.plot.saving import save_picture

_ABOVE_2D = "Three or more dimensions"


def plot(
    file: opt.PackingFile,
    container: opt.FileContainer = None,
    hull: opt.Hull = False,
    frame: opt.Frame = None,
    output: Annotated[
        str | None,
        opt.option(
            opt.OUTPUT, "FILE", "A .png, .svg or .pdf file; by default NAME.png.", "-o", "--output"
        ),
    ] = None,
    labels: opt.Labels = False,
    contacts: opt.Contacts = False,
    color: Annotated[
        str | None, opt.option(opt.OUTPUT, "NAME", "One colour for all balls, instead of by size.")
    ] = None,
    history: Annotated[
        bool,
        opt.option(
            opt.OUTPUT, None, "Draw value against time, from a JSON file of `pack`.", "--history"
        ),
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
    polytope = None if container is None else parse_container(container, hull)
    checked = check_file(file, polytope, frame=opt.frame(frame))
    output = str(as_path(file).with_suffix(".png")) if output is None else output
    check_outputs(pictures=(output,), keep=(file, container))
    if history:
        drawn = mf.load(file).plot(history=True)
    else:
        if not checked.report.ok:
            cause = checked.report.hint or checked.report.violations[0]
            print_note(f"warning: {file} is not feasible: {cause}")
        drawn = checked.packing.plot(
            labels=labels,
            contacts=contacts,
            color=color,
            view=view,
            plane=None if plane is None else integers("--plane", plane),
            through=numbers("--through", through),
        )
    save_picture(drawn, output)
    if as_json:
        print_json({"output": output})
    else:
        print_note(f"wrote {output}")
    return Exit.DONE
