"""What our own JSON and NPZ files say beside their balls: container, gaps, frame and names."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from malfatti.containers.container import Container
from malfatti.containers.stored import from_stored
from malfatti.errors import InputError
from malfatti.packing import Result
from malfatti.problem import Problem
from malfatti.readers import packing_json, units
from malfatti.readers.linear_program import from_constraints
from malfatti.support import checks
from malfatti.verification.origins import FrameName, frame_name
from malfatti.writers import packing_npz

_KINDS = {
    "planes": ("A", "b"),
    "rounds": ("centers", "radii", "axes"),
    "obstacles": ("centers", "radii"),
    "outline": ("corners", "ring_sizes", "part_sizes"),
    "cover": ("corners", "ring_sizes", "part_sizes"),
}


class Saved(NamedTuple):
    container: Container | None = None
    spacing: float = 0.0
    margin: float = 0.0
    frame: FrameName | None = None
    names: Sequence[str] | None = None
    problem: Problem | None = None


def saved_with(document: Any) -> Saved:
    """Nothing, for a file that is not ours."""
    if packing_json.is_ours(document):
        packing = packing_json.from_dict(document)
        units.agree_on(packing.container.unit, is_containers=True)
        problem = packing.problem if isinstance(packing, Result) else None
        gaps = packing.spacing, packing.margin
        return Saved(packing.container, *gaps, names=packing.names, problem=problem)
    if not isinstance(document, dict) or "malfatti_format" not in document:
        return Saved()
    version = np.asarray(document["malfatti_format"]).tolist()
    packing_json.check_version(version, newest=packing_npz.VERSION)
    frame = frame_name(str(document.get("frame")))
    if version == 1:
        return Saved(from_constraints(document), frame=frame)
    spacing, margin = (
        checks.length(name, np.asarray(checks.field(document, name)).tolist())
        for name in ("spacing", "margin")
    )
    return Saved(from_stored(_stored_walls(document)), spacing, margin, frame)


def _stored_walls(arrays: Mapping[str, Any]) -> dict[str, Any]:
    """The arrays of an NPZ file of version 2 or 3, nested as in JSON."""
    kinds: dict[str, Any] = {
        kind: {name: checks.field(arrays, f"{kind}_{name}") for name in names}
        for kind, names in _KINDS.items()
        if any(key.startswith(f"{kind}_") for key in arrays)
    }
    if "periods" in arrays:
        kinds["periods"] = arrays["periods"]
    if not kinds:
        raise InputError("the arrays of its container are missing")
    for kind in ("outline", "cover"):
        if polygons := kinds.get(kind):
            rings = _split(polygons["corners"], polygons["ring_sizes"], f"{kind}_ring_sizes")
            kinds[kind] = _split(rings, polygons["part_sizes"], f"{kind}_part_sizes")
    planes: dict[str, Any] = kinds.pop("planes", {})
    return _as_lists(planes | kinds) if "periods" in kinds else planes | kinds


def _as_lists(fields: dict[str, Any]) -> dict[str, Any]:
    """A periodic container is compared with its own stored form, which has no arrays."""
    return {
        name: _as_lists(value) if isinstance(value, dict) else checks.floats(name, value).tolist()
        for name, value in fields.items()
    }


def _split(items: Any, given: object, name: str) -> list[Any]:
    total = len(items) if isinstance(items, list) or np.ndim(items) else 0
    sizes = checks.floats(name, given)
    if sizes.ndim != 1 or np.any(sizes < 1) or np.any(sizes % 1) or sizes.sum() != total:
        raise checks.refuse(name, sizes, f"positive whole numbers that sum to {total}")
    ends = np.cumsum(sizes).astype(int).tolist()
    return [items[start:end] for start, end in zip([0, *ends], ends, strict=False)]
