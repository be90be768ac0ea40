import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible
from malfatti.containers.container import geometry_of
from malfatti.questions.budget import spending
from malfatti.questions.compact import compact
from malfatti.questions.sizes import TOLERANCE, FitSpace

box = mf.Polytope.box


def compacted(packing, axis, workers=1, iterations=200):
    space = FitSpace(packing.container, packing.spacing, packing.margin, TOLERANCE)
    with spending("", 0, iterations, None, workers, False) as budget:
        pushed, remnant = compact(space, packing, axis, budget)
    assert not len(budget.history)
    assert pushed.container is packing.container
    assert np.array_equal(pushed.radii, packing.radii)
    return pushed, remnant


def scattered(container, radii, **gaps):
    result = mf.pack(mf.Problem(container, len(radii), "scale", ratios=radii, **gaps), iterations=2)
    assert result.value > 1
    return mf.Packing(container, result.centers, radii, **gaps)


def free_length(packing, axis):
    end = geometry_of(packing.container).extent()[1][axis]
    return end - np.max(packing.centers[:, axis] + packing.radii) - packing.margin


def test_every_kind_gains_a_remnant(kind):
    radii = kind.inradius * np.array([0.2, 0.3, 0.15, 0.25])
    packing = scattered(kind, radii, spacing=radii[0] / 5, margin=radii[0] / 4)
    pushed, remnant = compacted(packing, kind.dim - 1)
    assert remnant == pytest.approx(free_length(pushed, kind.dim - 1))
    assert remnant > free_length(packing, kind.dim - 1) + radii[0]
    assert_strictly_feasible(pushed)


def test_a_job_on_a_sheet_is_dense_and_the_same_for_any_workers():
    radii = np.random.default_rng(0).choice([30.0, 45, 60, 75, 90], 40)
    packing = scattered(box([2000, 700]), radii)
    pushed, remnant = compacted(packing, 0)
    assert pushed.volume / (700 * (2000 - remnant)) > 0.79
    assert np.array_equal(compacted(packing, 0, workers=2)[0].centers, pushed.centers)
    assert compacted(pushed, 0)[1] >= remnant


def test_parts_as_wide_as_the_strip():
    packing = mf.Packing(box([20, 2]), [(3, 1), (9, 1), (18, 1)], [1, 1, 1], names=list("abc"))
    pushed, remnant = compacted(packing, 0)
    assert (remnant, pushed.names) == (pytest.approx(14), packing.names)
    assert_strictly_feasible(pushed)


def test_a_long_list_is_laid_in_layers():
    radii = np.random.default_rng(1).uniform(0.1, 0.5, 20_000)
    packing = mf.Packing(box([200, 100]), np.mgrid[:200, :100].reshape(2, -1).T + 0.5, radii)
    pushed, remnant = compacted(packing, 0, iterations=None)
    assert pushed.volume / (100 * (200 - remnant)) > 0.8
    assert mf.verify(pushed.container, pushed.centers, pushed.radii).ok


def test_an_empty_sheet_is_all_remnant():
    assert compacted(mf.Packing(box([5, 3]), np.empty((0, 2)), []), 1)[1] == 3


def test_a_part_that_spans_the_margins_is_shaved_only_within_the_tolerance():
    centers, radii = [(3, 1.5), (9, 1.5), (18, 1), (25, 1.5)], np.array([1, 1, 0.3, 0.7])
    packing = mf.Packing(box([30, 3]), centers, radii, spacing=0.1, margin=0.5)
    with spending("", 0, None, None, 1, False) as budget:
        pushed, remnant = compact(FitSpace(box([30, 3]), 0.1, 0.5, TOLERANCE), packing, 0, budget)
    assert remnant > 23
    assert np.all(pushed.radii >= radii * (1 - TOLERANCE))
    assert_strictly_feasible(pushed)
