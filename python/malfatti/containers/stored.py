"""Containers from the plain values that our files hold."""

import contextlib

import numpy as np

from malfatti.containers.container import Container
from malfatti.containers.polytope import Polytope
from malfatti.errors import InputError
from malfatti.support import checks


def from_stored(fields: object) -> Container:
    """A and b decide. The constructor, if it gives them again, restores the frame and vertices."""
    A, b = (checks.floats(name, checks.field(fields, name)) for name in "Ab")
    assert isinstance(fields, dict)
    for constructor in {"from_vertices", "simplex", "regular_polygon"}.intersection(fields):
        with contextlib.suppress(InputError):
            rebuilt: Polytope = getattr(Polytope, constructor)(fields[constructor])
            if np.array_equal(rebuilt.A, A) and np.array_equal(rebuilt.b, b):
                return rebuilt
    return Polytope(A, b)
