"""The constraints that carry force, and the units of their multipliers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import geometry_of
from malfatti.objective import is_tied
from malfatti.problem import Problem
from malfatti.support.checks import Floats

Contacts: TypeAlias = np.recarray[Any, np.dtype[np.record]]

_CONTACT = np.dtype([("kind", "U10"), ("ball", "i8"), ("other", "i8"), ("multiplier", "f8")])


def make_contacts(
    kind: ArrayLike = (), ball: ArrayLike = (), other: ArrayLike = (), multiplier: ArrayLike = ()
) -> Contacts:
    """A table of contacts from its columns; see `Result.contacts`."""
    contacts: Contacts = np.recarray(np.shape(ball), dtype=_CONTACT)
    for name, column in zip(_CONTACT.names or (), (kind, ball, other, multiplier), strict=True):
        contacts[name] = column
    return contacts


def multipliers_per_force(problem: Problem, centers: Floats, contacts: Contacts) -> Floats:
    """A force belongs to a constraint that is a length. `Model` writes multiples of those."""
    kind, ball, other = contacts["kind"], contacts["ball"], contacts["other"]
    factors = problem.ratios[ball] if is_tied(problem) else np.ones(len(ball))
    wall, pair = kind == "wall", kind == "pair"
    factors[wall] = 1 / geometry_of(problem.container).walls.scales[other[wall]]
    apart = np.linalg.norm(centers[ball[pair]] - centers[other[pair]], axis=1)
    factors[pair] = 0.5 / np.where(apart > 0, apart, np.inf)  # Two points may coincide.
    return factors
