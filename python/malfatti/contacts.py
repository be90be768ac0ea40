"""The constraints that carry force, and the units of their multipliers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import Container, geometry_of, periods_of
from malfatti.containers.walls.periods import Pairs
from malfatti.objective import is_tied
from malfatti.problem import Problem
from malfatti.support.checks import Floats, Ints

Contacts: TypeAlias = np.recarray[Any, np.dtype[np.record]]

_FIELDS = [("kind", "U10"), ("ball", "i8"), ("other", "i8"), ("multiplier", "f8")]


def make_contacts(
    kind: ArrayLike = (),
    ball: ArrayLike = (),
    other: ArrayLike = (),
    multiplier: ArrayLike = (),
    image: Ints | None = None,
) -> Contacts:
    """A table of contacts from its columns; see `Result.contacts`.

    `image` is as in `Pairs`, and is left out if it has no columns.
    """
    fields: list[Any] = list(_FIELDS)
    if image is not None and image.shape[1]:
        fields.append(("image", "i8", image.shape[1:]))
    contacts: Contacts = np.recarray(np.shape(ball), dtype=fields)
    for (name, *_), column in zip(fields, (kind, ball, other, multiplier, image), strict=False):
        contacts[name] = column
    return contacts


def no_contacts(container: Container) -> Contacts:
    return make_contacts(image=np.empty((0, len(periods_of(container).sides)), np.int64))


def pairs_of(contacts: Contacts) -> Pairs:
    """The rows of the kind "pair"."""
    rows = np.asarray(contacts)[contacts["kind"] == "pair"]
    is_periodic = "image" in (rows.dtype.names or ())
    images = rows["image"] if is_periodic else np.empty((len(rows), 0), np.int64)
    return Pairs(rows["ball"], rows["other"], images)


def multipliers_per_force(problem: Problem, centers: Floats, contacts: Contacts) -> Floats:
    """A force belongs to a constraint that is a length. `Model` writes multiples of those."""
    kind, ball, other = contacts["kind"], contacts["ball"], contacts["other"]
    factors = problem.ratios[ball] if is_tied(problem) else np.ones(len(ball))
    wall, pair = kind == "wall", kind == "pair"
    factors[wall] = 1 / geometry_of(problem.container).walls.scales[other[wall]]
    apart = np.linalg.norm(periods_of(problem.container).arms(centers, pairs_of(contacts)), axis=1)
    factors[pair] = 0.5 / np.where(apart > 0, apart, np.inf)  # Two points may coincide.
    return factors
