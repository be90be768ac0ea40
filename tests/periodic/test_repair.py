"""`repair` and exact fits in containers that wrap."""

import numpy as np
import pytest

import malfatti as mf
from cases import PERIODIC, assert_strictly_feasible
from malfatti.containers.container import geometry_of, periods_of

TORUS = PERIODIC["torus"]


@pytest.mark.parametrize("name", PERIODIC)
@pytest.mark.parametrize(("spacing", "margin"), [(0, 0), (0.2, 0.1)])
def test_any_balls_are_made_feasible_within_the_cell(name, spacing, margin):
    container, rng = PERIODIC[name], np.random.default_rng(0)
    lower, upper = geometry_of(container).extent()
    centers = rng.uniform(lower - upper, 2 * upper, (12, container.dim))
    centers[0] *= 1e200
    radii = container.inradius * rng.choice([0, 0.1, 0.6, 1e9], 12)
    gaps = {"spacing": spacing * container.inradius, "margin": margin * container.inradius}
    repaired = mf.repair(container, centers, radii, **gaps)
    assert_strictly_feasible(repaired.packing)
    assert repaired.after.ok
    assert repaired.packing.radii.max() > 0
    axes = periods_of(container).axes
    inside = repaired.packing.centers[:, axes]
    assert np.all((inside >= 0) & (inside < upper[axes]))
    if not repaired.dropped:
        assert np.allclose(inside, np.mod(centers[:, axes], upper[axes]), rtol=0, atol=1e-15)


def test_only_the_overlap_is_lost():
    pair = mf.repair(TORUS, [(0.1, 0), (0.9, 0)], [0.15, 0.15])
    assert pair.packing.radii.sum() == pytest.approx(0.2, rel=1e-12)
    alone = mf.repair(TORUS, [(0.1, 0)], [0.7], spacing=0.2, margin=5)
    assert alone.packing.radii == pytest.approx([0.4], rel=1e-12)


def test_wrapping_is_no_repair():
    repaired = mf.repair(TORUS, [(-3.25, 2.0**80), (0.25, 0)], [0.25, 0.25])
    assert repaired.packing.centers.tolist() == [[0.75, 0], [0.25, 0]]
    assert repr(repaired).startswith("Nothing to repair")


def test_wrapping_that_rounds_leaves_no_overlap():
    centers, radii = [(-1e-20, 0), (1e-20, 0)], [1e-20, 1e-20]
    assert mf.verify(TORUS, centers, radii)
    assert_strictly_feasible(mf.repair(TORUS, centers, radii).packing)


def test_centres_too_close_across_a_face_lose_the_later_ball():
    repaired = mf.repair(TORUS, [(0.01, 0), (0.99, 0), (0.5, 0.5)], [0.1] * 3, spacing=0.05)
    assert (repaired.dropped, repaired.packing.radii.tolist()) == (1, [0.1, 0.1])


def test_a_gap_that_leaves_no_room_is_named():
    with pytest.raises(mf.InputError, match=r"spacing.*shortest period"):
        mf.repair(TORUS, [(0, 0)], [0.1], spacing=1.5)
    with pytest.raises(mf.InputError, match="margin"):
        mf.repair(PERIODIC["short tube"], [(0, 0, 0)], [0.1], margin=2)
    wide = mf.repair(PERIODIC["short tube"], [(1, 0, 0)], [0.1], margin=1.5)
    assert_strictly_feasible(wide.packing)


@pytest.mark.parametrize(
    ("container", "k", "radius"),
    [
        (TORUS, 1, 0.5),
        (mf.PeriodicBox([0.3] * 3), 1, 0.15),
        (mf.PeriodicBox([2]), 4, 0.25),
        (mf.PeriodicBox([0.4]), 2, 0.1),
        (mf.PeriodicBox([2, 0.5], axes="x"), 4, 0.25),
        (mf.Cylinder(0.5, 3, periodic=True), 3, 0.5),
    ],
    ids=repr,
)
def test_balls_that_only_fit_by_touching_keep_their_size(container, k, radius):
    problem = mf.Problem(container, k, "equal", min_radius=radius)
    found = mf.pack(problem, iterations=10, workers=1)
    fitted = mf.fit(container, [radius] * k, tolerance=0, iterations=10, workers=1)
    for packing in (found, fitted):
        assert packing.radii.tolist() == [radius] * k
        assert_strictly_feasible(packing)
