"""`malfatti plot`"""

from typing import Annotated, Any

from typer import Argument

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs
from malfatti.cli.parsing import integers, is_file, point
from malfatti.cli.region import Region
from malfatti.cli.report import Exit, print_json, print_note
from malfatti.cli.verify import read_and_check
from malfatti.plot.saving import save_picture
from malfatti.readers.containers.text import is_name
from malfatti.support import interrupts
from malfatti.support.paths import as_path
from malfatti.touching import TOUCHING
from malfatti.writers.export import DRAWINGS

_ABOVE_2D = "Three or more dimensions"
_CONTAINERS = (*DRAWINGS, ".svgz", ".wkt", ".ine", ".ext", ".off", ".geojson", ".geo.json")

Gap = Annotated[
    float,
    opt.option(opt.PROBLEM, "SHARE", "Balls touch within this share of the sum of their radii."),
]


def plot(
    file: Annotated[
        str | None,
        Argument(metavar="FILE", help="A packing; or a drawing, a map or a container's name."),
    ] = None,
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
    unit: opt.Unit = None,
    labels: opt.Labels = False,
    contacts: opt.Contacts = False,
    gap: Gap = TOUCHING,
    color: Annotated[
        str | None,
        opt.option(
            opt.OUTPUT,
            "NAME",
            "One colour for all balls; or `radius`, `contacts` or `order`, with a colour bar.",
        ),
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
    """Draw a packing from a file, or show how a container's file is read.

    A container alone is drawn with its size and unit, and with the lines that were skipped. For
    one in a table, leave out FILE and give --container.

    Example: `malfatti plot best.json --labels --contacts -o best.pdf`, or `malfatti plot part.dxf`
    """
    if file and container is None and (is_name(file) or file.lower().endswith(_CONTAINERS)):
        file, container = None, file
    if (shown := file or container) is None:
        raise mf.InputError("give a packing or a container, as in: malfatti plot part.dxf")
    if output is None:
        path = as_path(shown if is_file(shown) else "container")
        output = str(path.with_suffix(".history.png" if history else ".png"))
    check_outputs(pictures=(output,), keep=(file, container, *region.files))
    if file is None:
        if labels or contacts or history or color or plane or through or view != "auto":
            raise mf.InputError("a container alone takes none of the options for drawing balls")
        drawn = region.container(shown, region.columns_by_file(shown)).plot()
    else:
        packing = _searched(file) if history else read_balls(file, container, region, frame)
        drawn = packing.plot(
            labels=labels or None,
            contacts=contacts,
            gap=gap,
            view=view,
            plane=None if plane is None else integers("--plane", plane),
            through=point("--through", through),
            history=history,
            **_coloring(packing, color, gap),
        )
    with interrupts.held():
        save_picture(drawn, output)
    if as_json:
        print_json({"output": output})
    else:
        print_note(f"wrote {output}")
    return Exit.DONE


def _coloring(packing: mf.Packing, color: str | None, gap: float) -> dict[str, Any]:
    if color == "radius":
        return {"color": packing.radii, "color_label": "radius"}
    if color == "contacts":
        counts = mf.structure(packing, gap).contact_counts
        return {"color": counts, "color_label": "contacts (0 for a rattler)"}
    if color == "order":
        label = r"$|\psi_6|$" if packing.container.dim == 2 else "$q_6$"
        return {"color": mf.structure(packing, gap).order, "color_label": label}
    return {"color": color}


def read_balls(file: str, container: str | None, region: Region, frame: str | None) -> mf.Packing:
    checked = read_and_check(file, container, region, frame)
    if not checked.report.ok:
        cause = checked.report.hint or checked.report.violations[0]
        print_note(f"warning: {file} is not feasible: {cause}")
    return checked.packing


def _searched(file: str) -> mf.Packing:
    if as_path(file).suffix.lower() != ".json":
        raise mf.InputError(f"{file} has no history: only a .json file saved by `pack` keeps it")
    return mf.load(file)
