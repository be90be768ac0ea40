"""Balls that touch exactly can fail the obvious check in floats. No result may."""

import math

import numpy as np
import pytest

import malfatti as mf

BOX = mf.Polytope.box([9, 9])


def passes_in_floats(centers, radii):
    squared = np.sum(np.diff(centers, axis=0) ** 2)
    return np.sqrt(squared) >= radii.sum() and squared >= radii.sum() ** 2


def touching_but_failing():
    rng = np.random.default_rng(0)
    for _ in range(500):
        centers = rng.uniform(3, 6, (2, 2))
        radii = np.full(2, math.dist(*centers) / 2)
        if mf.verify(BOX, centers, radii).ok and not passes_in_floats(centers, radii):
            return centers, radii
    pytest.fail("no such pair was drawn")


@pytest.mark.parametrize("by", ["repair", "refine"])
def test_a_start_that_fits_only_exactly_does_not_come_back(by):
    centers, radii = touching_but_failing()
    if by == "repair":
        found = mf.repair(BOX, centers, radii).packing
    else:
        problem = mf.Problem(BOX, 2, "radii", min_radius=radii, max_radius=radii)
        found = mf.refine(problem, centers, radii)
    assert passes_in_floats(found.centers, found.radii)
    assert found.radii == pytest.approx(radii, rel=1e-13)
