"""Which simulation format a file has. Its content decides, since .data and .xyz name tables too."""

from malfatti.errors import InputError
from malfatti.readers.simulations import lammps, xyz
from malfatti.readers.simulations.snapshot import Snapshot
from malfatti.readers.tables.columns import Layout


def parse_snapshot(document: object, layout: Layout | None) -> Snapshot | None:
    """None for any other file."""
    if not isinstance(document, str):
        return None
    if lammps.is_dump(document):
        return lammps.parse_dump(document, layout)
    if xyz.is_xyz(document):
        return xyz.parse_xyz(document, layout)
    return lammps.parse_data(document, layout) if lammps.is_data(document) else None


def refuse_vtk(suffix: str) -> None:
    if suffix in (".vtp", ".vtk", ".vtu"):
        raise InputError("VTK is written, and not read; give the balls as .json, .xyz or .data")
