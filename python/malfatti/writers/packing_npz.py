"""Our NPZ export: plain arrays, which NumPy opens without pickles. docs/formats.md lists them."""

import io
from typing import Any

import numpy as np

from malfatti.containers.container import geometry_of
from malfatti.containers.walls.walls import Walls
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats
from malfatti.verification.origins import FrameName
from malfatti.writers.feasible_digits import as_written
from malfatti.writers.packing_json import version_for

VERSION = 3


def npz_bytes(packing: PackingLike, origin: Floats, frame: FrameName) -> bytes:
    """Centres are measured from `origin`, which is that of `frame`."""
    centers, radii = as_written(packing, origin)
    walls = geometry_of(packing.container).walls
    version = version_for(packing.container, packing.spacing, packing.margin)
    if version == 1:
        problem = walls.stored()
    else:
        problem = {"spacing": packing.spacing, "margin": packing.margin, **_wall_arrays(walls)}
    buffer = io.BytesIO()
    np.savez(buffer, malfatti_format=version, centers=centers, radii=radii, frame=frame, **problem)
    return buffer.getvalue()


def _wall_arrays(walls: Walls) -> dict[str, Any]:
    """None is named A or b: older releases take those for the container, whatever the version."""
    stored = walls.stored()
    arrays = {f"planes_{name}": stored[name] for name in "Ab" if name in stored}
    arrays |= {"periods": stored["periods"]} if "periods" in stored else {}
    for kind in ("rounds", "obstacles"):
        arrays |= {f"{kind}_{name}": values for name, values in stored.get(kind, {}).items()}
    for kind in ("outline", "cover"):
        if parts := stored.get(kind):
            arrays |= {
                f"{kind}_corners": [corner for part in parts for ring in part for corner in ring],
                f"{kind}_ring_sizes": [len(ring) for part in parts for ring in part],
                f"{kind}_part_sizes": [len(part) for part in parts],
            }
    return arrays
