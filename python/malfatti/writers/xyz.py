"""A packing as extended XYZ, as ASE and OVITO read it."""

from decimal import Context, Decimal

from malfatti.writers.simulation_box import Simulation, lines_of

EXACT = Context(prec=700, traps=[])  # holds the sum of any two floats' shortest digits


def xyz_bytes(simulation: Simulation) -> bytes:
    """X is the species that stands for no element."""
    centers, radii, lower, upper, wraps, _, _ = simulation
    # Without rounding, so that the origin and a side add up to the upper bound again.
    a, b, c = (
        EXACT.subtract(Decimal(repr(high)), Decimal(repr(low)))
        for low, high in zip(lower, upper, strict=True)
    )
    fields = [
        f'Lattice="{a:g} 0.0 0.0 0.0 {b:g} 0.0 0.0 0.0 {c:g}"',
        *[f'Origin="{" ".join(map(repr, lower))}"'] * any(lower),
        "Properties=species:S:1:pos:R:3:radius:R:1",
        f'pbc="{" ".join("FT"[wrap] for wrap in wraps)}"',
        f"generator=malfatti {simulation.note}",
    ]
    atoms = lines_of("X {!r} {!r} {!r} {!r}\n", *centers.T, radii)
    return f"{len(radii)}\n{' '.join(fields)}\n{atoms}".encode()
