"""Our own format: strict JSON that brings a `Packing` or a `Result` back bit for bit.

Python prints the shortest digits that read back as the same float. JSON has no NaN or infinity, so
those are the strings "nan", "inf" and "-inf". docs/formats.md lists the fields.
"""

import json
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import Container, geometry_of
from malfatti.problem import Problem
from malfatti.protocols import PackingLike, is_result
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath
from malfatti.version import __version__
from malfatti.writers.atomic import write_text
from malfatti.writers.feasible_digits import require_feasible

FORMAT = "malfatti-packing"
VERSION = 3
_STOPS_OF_VERSION_3 = ("patience", "callback")


def version_for(container: Container, spacing: float = 0.0, margin: float = 0.0) -> int:
    """The oldest version of each of our formats that holds this problem.

    An older release would skip what it cannot read, so it must refuse the rest.
    """
    walls = geometry_of(container).walls
    if walls.cover.count or walls.periods.count:
        return 3
    return 1 if walls.flat and not spacing and not margin else 2


def save(packing: PackingLike, path: FilePath) -> None:
    """Write a feasible packing, whatever the suffix of `path`."""
    require_feasible(packing)
    lines = (
        f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}"
        for key, value in to_dict(packing).items()
    )
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")


def to_dict(packing: PackingLike) -> dict[str, Any]:
    version = version_for(packing.container, packing.spacing, packing.margin)
    if packing.names is not None:
        version = max(version, 2)
    if is_result(packing) and packing.stop in _STOPS_OF_VERSION_3:
        version = 3
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": version,
        "package_version": getattr(packing, "package_version", __version__),
    }
    if version > 1:
        document |= {"spacing": packing.spacing, "margin": packing.margin}
    if packing.container.unit:  # only a label, which older releases may skip
        document["unit"] = packing.container.unit
    if is_result(packing):
        columns = [name for name in packing.contacts.dtype.names or () if name != "multiplier"]
        document |= {
            "value": _plain(packing.value),
            "seed": None if packing.seed is None else int(packing.seed),
            "stop": packing.stop,
            "point": packing.point,
            "kkt_residual": _plain(packing.kkt_residual),
            "iterations": int(packing.iterations),
            "elapsed": _plain(packing.elapsed),
            "problem": _problem_to_dict(packing.problem),
            "history": _plain(packing.history),
            "contacts": {name: packing.contacts[name].tolist() for name in columns}
            | {"multiplier": _plain(packing.contacts["multiplier"])},
        }
    return document | {
        "container": geometry_of(packing.container).stored(),
        "centers": _plain(packing.centers),
        "radii": _plain(packing.radii),
        **({} if packing.names is None else {"names": list(packing.names)}),
    }


def _plain(values: ArrayLike) -> Any:
    array = np.asarray(values, dtype=np.float64)
    if np.isfinite(array).all():
        return array.tolist()
    return np.where(np.isfinite(array), array.astype(object), array.astype(str)).tolist()


def _problem_to_dict(problem: Problem) -> dict[str, Any]:
    def shared(bounds: Floats) -> Any:
        return (bounds[0] if np.all(bounds == bounds[0]) else bounds).tolist()

    return {
        "k": problem.k,
        "objective": problem.objective,
        "weights": None if np.all(problem.weights == 1) else problem.weights.tolist(),
        "ratios": problem.ratios.tolist() if problem.objective == "scale" else None,
        "min_radius": shared(problem.min_radius),
        "max_radius": None if math.isinf(problem.max_radius[0]) else shared(problem.max_radius),
    }
