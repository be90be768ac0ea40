"""The arguments and options that several commands share. The library checks their values."""

from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import malfatti as mf
from malfatti.cli.report import print_note
from malfatti.readers.containers.names import NAMES
from malfatti.writers.units import UNITS

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from malfatti.verification.origins import FrameName
    from malfatti.writers.output_file import OutputFile

PROBLEM, SEARCH, OUTPUT = "Problem", "Search", "Output"

_CONTAINER = (
    'Vertices such as "0,0 4,0 0,3"; a file, such as a .dxf or .svg drawing or a vertex table; '
    f"or a name: {', '.join(f'`{name}`' for name in NAMES)}."
)


def option(panel: str, metavar: str, help: str, *names: str) -> Any:
    """An option under a heading of the help. Without `names` it is named after its parameter."""
    return Option(*names, metavar=metavar, help=help, rich_help_panel=panel)


def flag(panel: str, help: str, name: str) -> Any:
    """An option that takes no value, and shows none in the help."""
    return option(panel, "", help, name)


Container = Annotated[str, Argument(metavar="CONTAINER", help=_CONTAINER)]
K = Annotated[int, option(PROBLEM, "N", "The number of balls.", "-k", "--k")]
Objective = Annotated[
    str,
    option(
        PROBLEM,
        "NAME",
        "What to maximise: `volume` (total), `radii` (sum), `equal` (common radius) "
        "or `scale` (of --ratios).",
    ),
]
Weights = Annotated[
    str | None, option(PROBLEM, "LIST", "A weight for each ball, as in 3,2,1, or a file of them.")
]
Ratios = Annotated[
    str | None, option(PROBLEM, "LIST", "Relative radii for --objective scale, or a file of them.")
]
MinRadius = Annotated[str, option(PROBLEM, "LIST", "The least radius: one, or one for each ball.")]
MaxRadius = Annotated[
    str | None, option(PROBLEM, "LIST", "The greatest radius: one, or one for each ball.")
]

PackingFile = Annotated[
    str,
    Argument(
        metavar="FILE",
        help="A packing: JSON, CSV, .xlsx, text, .pck, .pac, NPY, NPZ, extended XYZ, or a LAMMPS "
        "data file or dump.",
    ),
]
FileContainer = Annotated[
    str | None,
    option(PROBLEM, "TEXT", f"Needed unless the file holds one. {_CONTAINER}", "--container"),
]
Frame = Annotated[
    str | None,
    option(
        PROBLEM,
        "NAME",
        "The origin in the file that is read: `container` (its own coordinates), `centered` or "
        "`corner`. By default `container`, but `centered` for a box in a .pck or .pac file.",
    ),
]

Seed = Annotated[int, option(SEARCH, "N", "The seed of the random numbers.")]
Iterations = Annotated[
    int | None, option(SEARCH, "N", "The trials in each search. The same seed gives the same bits.")
]
TimeLimit = Annotated[
    float | None, option(SEARCH, "SECONDS", "Stop after this time; in a study, each run.")
]
Start = Annotated[str | None, option(SEARCH, "FILE", "Start from the packing in this file.")]
Workers = Annotated[
    int | None, option(SEARCH, "N", "The number of threads; by default one a core.")
]
Store = Annotated[
    str | None,
    option(SEARCH, "FILE", "Keep each finished run in this SQLite file, and resume from it."),
]
Scheduler = Annotated[
    str | None, option(SEARCH, "ADDRESS", "Run on the workers of this Dask scheduler.")
]

Output = Annotated[
    str | None,
    option(
        OUTPUT,
        "FILE",
        "Save the packing as .json, .csv, .npz or .pck; for a simulation as .data (LAMMPS), .xyz "
        "or .vtp; or in 2-D as .svg, .dxf or .geojson.",
        "-o",
        "--output",
    ),
]
Unit = Annotated[
    str | None,
    option(
        OUTPUT,
        "NAME",
        f"The unit of the answer and of lengths that name none: {', '.join(UNITS)}. Files in "
        "another are converted. By default that of the container.",
    ),
]
Author = Annotated[str | None, option(OUTPUT, "NAME", "Your name, for a .pck file.")]
Csv = Annotated[str | None, option(OUTPUT, "FILE", "Save the table as CSV.")]
Plot = Annotated[str | None, option(OUTPUT, "FILE", "Draw the result as .png, .svg or .pdf.")]
Labels = Annotated[bool, flag(OUTPUT, "Number or name the balls in the picture.", "--labels")]
Contacts = Annotated[bool, flag(OUTPUT, "Draw the contact graph.", "--contacts")]
Json = Annotated[bool, flag(OUTPUT, "Print one JSON object and nothing else.", "--json")]


def executor_at(scheduler: str | None) -> "AbstractContextManager[Executor | None]":
    from malfatti.experiments.cluster import dask_executor

    return nullcontext() if scheduler is None else dask_executor(scheduler, notify=print_note)


def start_packing(
    path: str | None,
    container: "mf.Container",
    name: str | None,
    columns: str | None,
    gaps: dict[str, Any],
) -> "mf.Packing | None":
    if path is None and name is not None:
        raise mf.InputError("--frame describes the file of --start, and there is none")
    if path is None:
        return None
    return mf.read_packing(path, container, frame=frame(name), columns=columns, **gaps)


def output_file(path: str | None, author: str | None) -> "OutputFile | None":
    from malfatti.writers.output_file import OutputFile

    options = save_options(path, author)
    return None if path is None else OutputFile(path, **options)


def save_options(path: str | None, author: str | None, how: str = "-o FILE.") -> dict[str, Any]:
    """The keyword arguments of `Packing.save`. `how`, before a format, is how to ask for it."""
    from malfatti.readers import units
    from malfatti.support.paths import as_path
    from malfatti.writers.export import DRAWINGS, SIMULATIONS

    suffix = None if path is None else as_path(path).suffix.lower()
    if author is not None and suffix != ".pck":
        raise mf.InputError(f"--author goes into a Packomania file: use {how}pck")
    # A container that came with a saved packing has not been told its unit.
    has_unit = suffix in (*DRAWINGS, ".geojson", *SIMULATIONS)
    given = {
        "unit": units.of_container() and units.agreed() if has_unit else None,
        "author": author,
    }
    return {name: value for name, value in given.items() if value is not None}


def frame(text: str | None) -> "FrameName | None":
    from malfatti.verification.origins import frame_name

    return None if text is None else frame_name(text)
