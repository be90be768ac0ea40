"""`malfatti structure`"""

from typing import Annotated, Any

import numpy as np

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.plot import Gap, read_balls
from malfatti.cli.region import Region
from malfatti.cli.report import Exit
from malfatti.touching import TOUCHING
from malfatti.writers.tables import write_csv


def structure(
    file: opt.PackingFile,
    container: opt.FileContainer = None,
    *,
    region: Region,
    frame: opt.Frame = None,
    gap: Gap = TOUCHING,
    unit: opt.Unit = None,
    csv: Annotated[
        str | None, opt.option(opt.OUTPUT, "FILE", "Save a row for each ball as CSV.")
    ] = None,
    pair_correlation: Annotated[
        str | None, opt.option(opt.OUTPUT, "FILE", "Save the pair correlation as CSV.")
    ] = None,
    porosity_profile: Annotated[
        str | None, opt.option(opt.OUTPUT, "FILE", "Save the porosity from the wall as CSV.")
    ] = None,
    axis: Annotated[
        str | None,
        opt.option(opt.OUTPUT, "AXIS", "Take --porosity-profile along x, y, z or a number from 0."),
    ] = None,
    plot: opt.Plot = None,
    as_json: opt.Json = False,
) -> Exit:
    """Contacts, rattlers, coordination, bond order, defects and symmetry of a packing.

    The picture has each of these, the pair correlation, and the porosity profile from the wall.

    Example: `malfatti structure best.json --plot structure.png`
    """
    if axis is not None and porosity_profile is None:
        raise mf.InputError("--axis needs --porosity-profile FILE")
    along = int(axis) if axis and axis.isdecimal() else axis
    tables = (csv, pair_correlation, porosity_profile)
    check_outputs(tables=tables, pictures=(plot,), keep=(file, container, *region.files))
    found = mf.structure(read_balls(file, container, region, frame), gap)
    # A curve that is refused must stop the command before any file is written.
    correlation = found.pair_correlation()._asdict() if pair_correlation else {}
    profile = found.porosity_profile(along)._asdict() if porosity_profile else {}
    fields = found.to_dict()
    deliver(
        as_json,
        lambda: repr(found),
        lambda: fields,
        files=(
            (csv, lambda path: _write(path, _ball_columns(found))),
            (pair_correlation, lambda path: _write(path, correlation)),
            (porosity_profile, lambda path: _write(path, profile)),
        ),
        pictures=((plot, found.plot),),
        worth_rescuing=False,
    )
    return Exit.DONE


def _ball_columns(found: mf.Structure) -> dict[str, Any]:
    packing, balls = found.packing, np.arange(len(found.packing.radii))
    dim = packing.container.dim
    axes = list("xyz"[:dim]) if dim <= 3 else [f"x{axis}" for axis in range(dim)]
    columns: dict[str, Any] = {"ball": balls}
    if packing.names:
        columns["name"] = packing.names
    columns |= dict(zip(axes, packing.centers.T, strict=True)) | {"r": packing.radii}
    columns |= {"contacts": found.contact_counts, "rattler": 1 * np.isin(balls, found.rattlers)}
    if dim in (2, 3):
        columns |= {"neighbours": found.neighbour_counts, "order": found.order}
        columns["defect"] = 1 * np.isin(balls, found.defects)
    return columns


def _write(path: str, columns: dict[str, Any]) -> None:
    """A NaN becomes an empty cell."""
    rows = zip(*(np.asarray(column).tolist() for column in columns.values()), strict=True)
    named = (zip(columns, row, strict=True) for row in rows)
    write_csv(path, list(columns), ({key: x for key, x in row if x == x} for row in named))
