"""Studies, fronts and benchmarks in containers that wrap."""

import json
import math

import numpy as np
import pytest

import malfatti as mf
from cases import PERIODIC, assert_strictly_feasible
from malfatti.experiments.benchmark.scipy_baseline import multistart
from malfatti.experiments.benchmark.solvers import problem_document

TORUS = PERIODIC["torus"]
BEST_RADII = [0.5, math.sqrt(2) / 4, (math.sqrt(6) - math.sqrt(2)) / 4]  # for k = 1, 2 and 3
BRIEF = {"iterations": 10, "workers": 1}


def test_a_study_resumes_from_its_store(tmp_path):
    first, again = (
        mf.study(TORUS, [1, 2, 3], "equal", rounds=1, store=tmp_path / "runs.sqlite", **BRIEF)
        for _ in range(2)
    )
    assert [row.value for row in first.rows] == pytest.approx(BEST_RADII, rel=1e-10)
    assert (again.computed, again.resumed) == (0, first.computed)
    for row, stored in zip(first.rows, again.rows, strict=True):
        assert stored.container == TORUS
        assert np.array_equal(row.centers, stored.centers)
        assert np.array_equal(row.contacts, stored.contacts)
        assert_strictly_feasible(stored)


def test_a_store_knows_which_axes_wrap(tmp_path):
    boxes = [mf.Polytope.cube(2), TORUS, mf.PeriodicBox([1, 1], "x"), mf.PeriodicBox([1, 1], "y")]
    for i, box in enumerate(boxes):
        mf.study(box, 1, store=tmp_path / f"{i}.sqlite", **BRIEF)
        with pytest.raises(mf.InputError, match="other periodic sides"):
            mf.study(boxes[i - 1], 1, store=tmp_path / f"{i}.sqlite", **BRIEF)


def test_the_front_of_a_ring_fills_it():
    front = mf.pareto_front(PERIODIC["ring"], 2, points=5, **BRIEF)
    assert front.volumes.sum(axis=1) == pytest.approx([2.5] * 5)
    for packing in front.packings:
        assert_strictly_feasible(packing)


@pytest.mark.parametrize("name", ["thin torus", "slab", "short tube"])
@pytest.mark.parametrize("objective", ["equal", "radii"])
def test_the_scipy_baseline_gives_sound_packings(name, objective):
    problem = mf.Problem(PERIODIC[name], 3, objective, spacing=0.02)
    starts = multistart(problem, 0, math.inf)
    _, polished = next(starts), next(starts)
    packing = mf.Packing(problem.container, *polished, spacing=0.02)
    assert_strictly_feasible(packing)
    assert packing.radii.max() == pytest.approx(mf.refine(problem, *polished).radii.max(), rel=1e-6)


def test_a_benchmark_judges_across_the_faces():
    def blind(problem, seed, time_limit):
        return [(0.05, 0.5), (0.95, 0.5)], [0.4, 0.4]

    instance = mf.Instance("torus", mf.Problem(TORUS, 2, "equal"), BEST_RADII[1])
    run = mf.benchmark([instance], {"scipy": "scipy", "blind": blind}, seeds=1, time_limit=60)
    rows = {row.solver: row for row in run.rows}
    assert rows["scipy"].reached
    assert (rows["blind"].status, rows["blind"].reached) == ("overlap", False)
    assert rows["blind"].value <= 0.05 + 1e-12


def test_another_program_can_load_the_problem(write):
    document = problem_document(mf.Problem(PERIODIC["slab"], 3))
    assert mf.load(write("problem.json", json.dumps(document))).container == PERIODIC["slab"]
