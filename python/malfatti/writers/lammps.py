"""A packing as a LAMMPS data file, for `atom_style sphere`."""

import numpy as np

from malfatti.writers.simulation_box import Simulation, lines_of


def lammps_bytes(simulation: Simulation) -> bytes:
    """The format leaves the boundary to the input script, so a comment has it."""
    centers, radii, lower, upper, wraps, dim, _ = simulation
    flags = ["p" if wrap or axis >= dim else "f" for axis, wrap in enumerate(wraps)]
    lines = [
        f"LAMMPS data file for: dimension {dim}, boundary {' '.join(flags)}, atom_style sphere",
        f"# malfatti boundary={''.join(flags)} {simulation.note}",
        f"\n{len(radii)} atoms\n1 atom types\n",
        *(f"{a!r} {b!r} {x}lo {x}hi" for a, b, x in zip(lower, upper, "xyz", strict=True)),
    ]
    # The columns are the id, the type, the diameter, the density and the centre.
    ids = np.arange(1, len(radii) + 1)
    atoms = lines_of("{} 1 {!r} 1.0 {!r} {!r} {!r}\n", ids, 2 * radii, *centers.T)
    return "\n".join([*lines, atoms and f"\nAtoms # sphere\n\n{atoms}"]).encode()
