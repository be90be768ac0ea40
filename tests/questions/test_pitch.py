import math

import numpy as np
import pytest
from scipy.spatial import KDTree

import malfatti as mf
from cases import KINDS, assert_strictly_feasible
from malfatti.containers.container import frame_of
from malfatti.questions.budget import spending
from malfatti.questions.pitch import on_a_pitch
from malfatti.questions.sizes import TOLERANCE, FitSpace

box = mf.Polytope.box
PLANE = [name for name, kind in KINDS.items() if kind.dim == 2]


def pitched(container, radius, pitch, spacing=0.0, margin=0.0, tolerance=TOLERANCE):
    with spending("", 0, None, None, 1, False) as budget:
        return on_a_pitch(FitSpace(container, spacing, margin, tolerance), radius, pitch, budget)


def by_brute_force(container, reach, step, pitch):
    """The best of a grid of offsets."""
    frame, best = frame_of(container), 0
    rows = np.array([(1, 0), (0.5, math.sqrt(0.75)) if pitch == "triangular" else (0, 1)])
    n = math.ceil(1.5 * np.linalg.norm(frame.upper - frame.lower) * frame.scale / step)
    sites = np.mgrid[-n : n + 1, -n : n + 1].reshape(2, -1).T
    for basis in (rows, rows[:, ::-1]):
        for offset in np.ndindex(12, 12):
            points = (sites + np.array(offset) / 12) @ basis * step / frame.scale
            best = max(best, np.sum(frame.compiled.clearance(points) * frame.scale >= reach))
    return best


@pytest.mark.parametrize("pitch", ["triangular", "square"])
@pytest.mark.parametrize("name", PLANE)
def test_no_offset_of_a_grid_holds_more(name, pitch):
    container = KINDS[name]
    radius = container.inradius / 3.3
    spacing, margin = radius / 4, radius / 7
    found = pitched(container, radius, pitch, spacing, margin)
    step = 2 * radius + spacing
    assert len(found.radii) >= by_brute_force(container, radius + margin, step, pitch) > 1
    assert KDTree(found.centers).query(found.centers, 2)[0][:, 1].min() == pytest.approx(
        step, 1e-10
    )
    assert np.all(found.radii == radius)
    assert_strictly_feasible(found)


@pytest.mark.parametrize(
    ("container", "radius", "pitch", "count"),
    [
        (box([3, 3]), 0.5, "square", 9),
        (box([0.6, 0.6]), 0.1, "square", 9),
        (box([3, 3 - 1e-8]), 0.5, "square", 6),
        (box([7, 3.4]), 0.5, "square", 21),
        (box([10, 1 + 2 * math.sqrt(3)]), 0.5, "triangular", 48),
        (box([1 + 2 * math.sqrt(3), 10]), 0.5, "triangular", 48),
        (mf.Ball(2, 3), 1, "triangular", 7),
        (mf.Ball(2, 1 + 2 / math.sqrt(3)), 1, "triangular", 3),
        (mf.Ball(2, 1 + math.sqrt(2)), 1, "square", 4),
        (mf.Ball(2, 5, (100, -7)), 1, "triangular", 19),
        (mf.Ball(2), 1, "square", 1),
        (mf.Ball(2), 1.01, "square", 0),
    ],
)
def test_exact_fits(container, radius, pitch, count):
    found = pitched(container, radius, pitch)
    assert len(found.radii) == count
    assert np.all(found.radii >= radius * (1 - TOLERANCE))
    assert_strictly_feasible(found)


def test_a_fit_in_short_numbers_is_not_shaved():
    assert pitched(box([3, 3]), 0.5, "square").radii.tolist() == [0.5] * 9


def test_map_coordinates_lose_no_site():
    plot = np.array([(0, 0), (31, 2), (28, 19), (3, 23)])
    near, far = (pitched(mf.Outline(plot + shift), 0.9, "triangular") for shift in (0, 5e6))
    assert len(far.radii) == len(near.radii)
    assert mf.verify(far.container, far.centers, far.radii).ok


def test_many_holes():
    found = pitched(box([300.5, 200]), 0.5, "square")
    assert len(found.radii) == 60_000
    assert mf.verify(found.container, found.centers, found.radii).ok


@pytest.mark.parametrize(
    ("container", "radius", "pitch", "cause"),
    [
        (box([3, 3]), 1, "hexagonal", "'triangular' or 'square'"),
        (mf.Ball(3), 0.1, "square", "in the plane"),
        (mf.PeriodicBox([3, 3]), 1, "square", "periodic"),
        (box([3, 3]), 1e-6, "square", "check the units"),
        (box([3, 3]), 1e-200, "square", "check the units"),
    ],
)
def test_refusals(container, radius, pitch, cause):
    with pytest.raises(mf.InputError, match=cause):
        pitched(container, radius, pitch)
