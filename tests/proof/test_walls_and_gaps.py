"""`prove` with round walls, obstacles, a spacing and a margin."""

import math

import numpy as np
import pytest

import malfatti as mf
from cases import KINDS, assert_strictly_feasible
from malfatti.bounds.walled import walled_capacity
from malfatti.containers.container import geometry_of
from malfatti.objective import value_at
from malfatti.proof.bound_lowering import BoundLowering, ProofBudget
from malfatti.proof.symmetries import Symmetries
from malfatti.proof.tree_problem import TreeProblem, balls_that_matter
from malfatti.proof.wall_axes import WallAxes
from proof_checks import assert_proves, verdict_on
from random_containers import random_gapped_problem

SQUARE, DISC = mf.Polytope.cube(2), mf.Ball(2)


def in_a_ring(k, spacing=0.0, margin=0.0):
    """The radius of k equal circles around the rim of the unit disc."""
    sine = math.sin(math.pi / k)
    return ((1 - margin) * sine - spacing / 2) / (1 + sine)


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        *((mf.Problem(DISC, k, "equal"), in_a_ring(min(k, 6))) for k in range(2, 8)),
        (mf.Problem(DISC, 5, "equal", spacing=0.2, margin=0.05), in_a_ring(5, 0.2, 0.05)),
        (mf.Problem(DISC, 2, "scale", ratios=[1, 3], spacing=0.4), 0.2),
        (mf.Problem(DISC, 3, "radii"), 3 * in_a_ring(3)),
        (mf.Problem(mf.Ball(3), 2, "equal"), 0.5),
        (mf.Problem(mf.Ball(3), 2, "radii", weights=[2, 1], max_radius=0.7), 1.7),
        (mf.Problem(mf.Ball(3), 6, "equal"), 2**0.5 - 1),
        (mf.Problem(mf.Ball(20), 3, "scale", ratios=[3, 2, 1]), 0.2),
        (mf.Problem(mf.Cylinder(1, 5), 3, "equal"), 6.5 - 32**0.5),
        (mf.Problem(KINDS["semicircle"], 2, "equal"), 2**0.5 - 1),
        (mf.Problem(DISC.without([(0, 0)], 0.1), 5, "equal"), in_a_ring(5)),
        (mf.Problem(DISC.without([(0, 0)], 0.5), 5, "equal", margin=0.05), 0.2),
        # By Descartes' theorem, with curvatures -1, 2, 2, 3 and 3.
        (mf.Problem(DISC.without([(0.3, -0.4)], 0.5), 3), math.pi * (1 / 4 + 2 / 9)),
        (
            mf.Problem(SQUARE.without([(0.5, 0.5)], 0.3), 2, "equal"),
            (0.5**0.5 - 0.3) / (1 + 2**0.5),
        ),
        (
            mf.Problem(SQUARE, 5, "equal", spacing=0.1, margin=0.05),
            (0.9 - 0.02**0.5) / (2 + 8**0.5),
        ),
        # Balls of radius 0 still need their spacing.
        (mf.Problem(DISC, 2, spacing=0.4), math.pi * 0.8**2),
        (mf.Problem(DISC, 2, "scale", ratios=[0, 1], spacing=0.4), 0.8),
        (mf.Problem(DISC, 2, "radii", weights=[0, 1], spacing=0.4), 0.8),
        (mf.Problem(DISC, 2, "radii", weights=[5, 1], max_radius=[0, 1], spacing=0.4), 0.8),
    ],
)
def test_proves_closed_forms(problem, optimum):
    assert_proves(mf.prove(problem, workers=1), optimum)


@pytest.mark.parametrize(("scale", "shift"), [(1e-100, 0), (1e100, 0), (1, 5_400_000)])
def test_does_not_depend_on_units(scale, shift):
    ring = mf.Ball(2, scale, (shift, shift)).without([(shift, shift)], 0.1 * scale)
    proof = mf.prove(mf.Problem(ring, 5, "equal", spacing=0.1 * scale), workers=1)
    assert_proves(proof, in_a_ring(5, 0.1) * scale, digits=1e-7)
    assert proof.nodes < 2000  # as the rotations were found


def test_closes_the_smallest_gap():
    proof = mf.prove(mf.Problem(DISC, 5, "equal", margin=0.1), gap=1e-9, workers=1)
    assert_proves(proof, in_a_ring(5, margin=0.1), gap=1e-9, digits=1e-12)


def test_proves_every_kind_or_refuses_it_by_name(kind):
    problem = mf.Problem(kind, 2, spacing=0.1 * kind.inradius, margin=0.05 * kind.inradius)
    if geometry_of(kind).walls.segments.count:
        with pytest.raises(mf.InputError, match="prove cannot take an outline"):
            mf.prove(problem)
    else:
        assert_proves(
            mf.prove(problem, workers=1),
            mf.pack(problem, iterations=20, workers=1).value,
            digits=1e-4,
        )


@pytest.mark.parametrize(
    ("container", "mirrors", "swaps", "spins"),
    [
        (KINDS["disc"], 2, 1, 2),
        (KINDS["annulus"], 2, 1, 2),
        (KINDS["pierced disc"], 1, 0, 1),
        (KINDS["semicircle"], 1, 0, 1),
        (KINDS["lens"], 2, 1, 2),
        (KINDS["drum"], 3, 1, 2),
        (mf.Cylinder(1, 2).without([(0, 0, 0.5)], 0.2), 2, 1, 2),
        (mf.Cylinder(1, 2).without([(0.1, 0.2, 1)], 0.2), 1, 0, 0),
        (DISC & mf.Polytope.from_vertices([(-9, -3), (9, -2), (0, 9)]), 2, 1, 2),
        (DISC.without([(0.5, 0), (-0.5, 0)], 0.2), 2, 0, 1),
        (DISC.without([(0.5, 0), (-0.5, 0)], [0.2, 0.2000001]), 1, 0, 1),
        (DISC.without([(0.5, 0), (0.1, 0.4)], 0.2), 0, 0, 0),
        (SQUARE.without([(0.5, 0.5)], 0.1), 2, 1, 0),
        (SQUARE.without([(0.2, 0.6)], 0.1), 0, 0, 0),
    ],
)
def test_symmetries_are_those_of_all_walls(container, mirrors, swaps, spins):
    found = Symmetries(WallAxes(walled_capacity(mf.Problem(container, 2)).enclosure).walls)
    assert (len(found.mirrors), len(found.swaps), len(found.spins)) == (mirrors, swaps, spins)


def test_bounds_for_fewer_balls_keep_the_gaps():
    problem = mf.Problem(DISC, 3, "radii", spacing=0.2, margin=0.1)
    tree = TreeProblem(problem, balls_that_matter(problem))
    list(BoundLowering(problem, 1e-6, ProofBudget(math.inf, 1))._climb_ladder(tree))
    assert tree.to_user(tree.compiled.prefix_caps[1]) == pytest.approx(0.8, rel=1e-5)


# Five points in the square are at most 0.7071 apart, and five circles in the disc 0.3702 large.
@pytest.mark.parametrize(
    "problem",
    [
        mf.Problem(SQUARE, 5, spacing=0.71),
        mf.Problem(SQUARE, 5, "equal", spacing=0.57, margin=0.1),
        mf.Problem(DISC, 5, min_radius=0.34, margin=0.09),
        mf.Problem(SQUARE, 5, min_radius=[0.01, 0, 0, 0, 0], spacing=0.705),
    ],
)
def test_proves_impossible_the_gaps_that_the_inequalities_allow(problem):
    assert mf.upper_bound(problem).value > 0
    with pytest.raises(mf.PackingNotFound, match="exhaustive") as caught:
        mf.prove(problem, workers=1)
    assert caught.value.impossible


@pytest.mark.parametrize("min_radius", [0, [0.01, 0, 0, 0, 0]])
def test_tree_finds_a_spaced_packing_that_the_search_missed(monkeypatch, min_radius):
    def miss(*_, **__):
        raise mf.PackingNotFound("missed")

    monkeypatch.setattr("malfatti.proof.bound_lowering.pack", miss)
    problem = mf.Problem(SQUARE, 5, min_radius=min_radius, spacing=0.68)
    lowering = BoundLowering(problem, 1e-4, ProofBudget(60, 1))
    lowering._find_any_packing()
    assert lowering.best.spacing == 0.68
    assert_strictly_feasible(lowering.best)


@pytest.mark.parametrize("seed", range(60))
def test_tree_never_refutes_a_value_that_a_packing_has(seed):
    """At the very edge, where a rule or a symmetry that cuts a hair too much would show."""
    problem = random_gapped_problem(seed, k=(1, 4), outlines=False)
    found = mf.pack(problem, iterations=20, workers=1)
    assert verdict_on(problem, found.value) != "refuted"

    gaps = {"spacing": problem.spacing, "margin": problem.margin}
    radii = np.array(found.radii)
    fixed = mf.Problem(
        problem.container, problem.k, "radii", min_radius=radii, max_radius=radii, **gaps
    )
    assert verdict_on(fixed, value_at(fixed, radii)) != "refuted"
