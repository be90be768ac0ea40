"""A container from the constraints of a linear program, under the names that SciPy gives them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from malfatti.containers.polytope import Polytope
from malfatti.errors import InputError
from malfatti.readers import documents
from malfatti.support.checks import Floats

_EQUATIONS = "[AbC]_?eq|equalities|equations|linearity"
_OTHER_SENSES = "[Ab]_?(?:l|lb|lower|ge|geq)|senses?|G|h"


def from_constraints(document: Mapping[str, Any]) -> Polytope | None:
    """From A and b, with any bounds on the coordinates; None if there is no A."""
    A, b = documents.find(document, "A|A_ub"), documents.find(document, "b|b_ub")
    if A is None:
        return None
    if b is None:
        raise InputError("it has A but no b")
    if key := documents.filled_key(document, _EQUATIONS):
        raise InputError(
            f"the equations in {key!r} would make the container flat; eliminate or remove them"
        )
    if key := documents.filled_key(document, _OTHER_SENSES):
        raise InputError(f"{key!r} is not read; write every constraint as a row of A x <= b")
    rows, limits = documents.numbers("A", A), documents.numbers("b", b)
    if rows.ndim == 2 and limits.shape in ((len(rows),), (len(rows), 1)):
        for lower, upper in _bounds(document, rows.shape[1]):
            ends = np.append(0.0 - lower, upper)
            walls = np.vstack([0.0 - np.eye(len(lower)), np.eye(len(lower))])
            stated = ends < np.inf  # null, which is NaN, is no bound either
            rows, limits = np.vstack([rows, walls[stated]]), np.append(limits, ends[stated])
    return Polytope(rows, limits)


def _bounds(document: Mapping[str, Any], dim: int) -> list[tuple[Floats, Floats]]:
    found = []
    bounds = documents.find(document, "bounds")
    if isinstance(bounds, dict):
        if not (found := _bounds(bounds, dim)):
            raise InputError("bounds must be pairs (least, greatest), or have the keys lb and ub")
    elif bounds is not None:
        pairs = documents.numbers("bounds", bounds)
        if pairs.shape not in ((2,), (1, 2), (dim, 2)):
            raise InputError(
                f"bounds must be 1 or {dim} pairs (least, greatest), got shape {pairs.shape}"
            )
        lower, upper = np.broadcast_to(pairs, (dim, 2)).T
        found.append((lower, upper))
    ends = [
        documents.find(document, f"{end}(?:_?bounds?)?") for end in ("(?:lb|lower)", "(?:ub|upper)")
    ]
    if any(end is not None for end in ends):
        lower, upper = (
            documents.numbers(name, end) for name, end in zip(("lb", "ub"), ends, strict=True)
        )
        if not {lower.shape, upper.shape} <= {(), (dim,)}:
            raise InputError(f"lb and ub must be one number each, or {dim} of them")
        found.append((np.broadcast_to(lower, dim), np.broadcast_to(upper, dim)))
    return found
