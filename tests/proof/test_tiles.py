"""`prove` for equal balls, by tiles, and that these tests would see an unsound step in it."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

import malfatti as mf
from cases import KINDS
from malfatti.proof import tiles
from malfatti.proof.tree_problem import TreeProblem
from proof_checks import assert_proves, verdict_on
from random_containers import random_gapped_problem

SQUARE, DISC = mf.Polytope.cube(2), mf.Ball(2)


def in_the_square(distance):
    """The radius of circles whose centres, scaled to fill the unit square, are this far apart."""
    return distance / (2 + 2 * distance)


OPTIMA = [
    (mf.Problem(SQUARE, 7, "equal"), in_the_square(4 - 12**0.5)),
    (mf.Problem(SQUARE, 12, "equal"), in_the_square(34**0.5 / 15)),
    (mf.Problem(SQUARE, 16, "equal"), 1 / 8),
    (mf.Problem(SQUARE, 20, "equal"), in_the_square((6 - 2**0.5) / 16)),
    (mf.Problem(SQUARE, 9, "equal", spacing=0.1, margin=0.05), 0.7 / 6),
    (mf.Problem(DISC, 9, "equal"), 1 / (1 + 1 / math.sin(math.pi / 8))),
    (mf.Problem(DISC, 11, "equal"), 1 / (1 + 1 / math.sin(math.pi / 9))),
    (mf.Problem(DISC.without([(0, 0)], 0.45), 9, "equal"), 1 / (1 + 1 / math.sin(math.pi / 9))),
    (mf.Problem(mf.Polytope.simplex(2), 9, "equal"), 1 / (6 + 2 * 3**0.5)),
    (mf.Problem(mf.Polytope.cube(3), 9, "equal"), 3**0.5 - 1.5),
]


def tiling_at(problem, value):
    tree = TreeProblem(problem, np.arange(problem.k))
    tree.compiled.target = tree.to_tree(value)
    return tree.tiling()


@pytest.mark.parametrize(("problem", "optimum"), OPTIMA)
def test_tiles_refute_what_is_just_above_an_optimum_and_not_the_optimum(problem, optimum):
    assert tiling_at(problem, optimum) is not None
    assert verdict_on(problem, optimum) != "refuted"
    assert verdict_on(problem, optimum * (1 + 1e-6)) == "refuted"


@pytest.mark.parametrize(("problem", "optimum"), [OPTIMA[1], OPTIMA[3], OPTIMA[5]])
def test_threads_that_share_the_patterns_reach_the_same_verdicts(problem, optimum):
    assert verdict_on(problem, optimum, workers=3) != "refuted"
    assert verdict_on(problem, optimum * (1 + 1e-6), max_nodes=50_000, workers=3) == "refuted"


@pytest.mark.parametrize("max_nodes", [0, 1, 10, 100])
def test_running_out_of_nodes_refutes_nothing(max_nodes):
    """These end while the last balls are tried alone."""
    assert verdict_on(*OPTIMA[3], max_nodes=max_nodes) == "undecided"


@pytest.mark.parametrize("workers", [1, 3])
def test_finds_and_proves_the_optimum_from_a_poor_start(workers):
    grid = np.indices((4, 3)).reshape(2, -1).T / 4 + 1 / 8
    problem, optimum = OPTIMA[1]
    assert_proves(mf.prove(problem, start=mf.Packing(SQUARE, grid, 0.1), workers=workers), optimum)


@pytest.mark.parametrize(
    ("container", "k"), [(mf.Ball(3), 8), (mf.Cylinder(1, 2), 6), (KINDS["lens"], 6)]
)
def test_anchors_lose_no_packing(container, k):
    problem = mf.Problem(container, k, "equal")
    found = mf.pack(problem, iterations=10, workers=1).value
    assert tiling_at(problem, found) is not None
    assert verdict_on(problem, found, max_nodes=50_000) != "refuted"


@pytest.mark.parametrize(
    "container",
    [
        mf.Ball(3) & mf.Ball(3, 1.2, (0, 0, 0.7)),
        mf.Ball(3) & mf.Cylinder(0.8, 2),
        mf.Ball(3).without([(0, 0, 0.5)], 0.3),
    ],
)
def test_the_first_anchor_has_a_tile_wherever_it_touches_a_round_wall(container, monkeypatch):
    monkeypatch.setattr(tiles._core, "ProofTiling", lambda boxes, choices, _: (boxes, choices))
    tree = TreeProblem(mf.Problem(container, 16, "equal"), np.arange(16))
    tree.compiled.target = radius = 0.5
    boxes, choices = tree.tiling()
    anchor_tiles = np.array(boxes[: choices[0][1] + 1])

    # The walls are round about the last axis. At each height, go out until one is touched.
    walls, heights = tree._axes.walls, np.linspace(-3, 3, 601)
    rounds, obstacles = walls.rounds, walls.obstacles
    aside = (heights[:, None] - rounds.centers[:, 2]) * (rounds.axes == 3)
    squares = np.min((rounds.radii - radius) ** 2 - aside**2, axis=1)
    points = np.c_[np.sqrt(np.abs(squares)), 0 * heights, heights][squares >= 0]
    points = points[np.all(points @ walls.planes.A.T + radius <= walls.planes.b, axis=1)]
    distances = np.linalg.norm(points[:, None] - obstacles.centers, axis=2)
    points = points[np.all(distances >= obstacles.radii + radius, axis=1)][:, None]
    inside = (anchor_tiles[..., 0] <= points) & (points <= anchor_tiles[..., 1] + 1e-12)
    assert len(points) > 50
    assert inside.all(axis=2).any(axis=1).all()


@pytest.mark.parametrize("seed", range(24))
def test_tiles_never_refute_a_value_that_a_packing_has(seed):
    given = random_gapped_problem(seed, k=(5, 9), outlines=False)
    gaps = {"spacing": given.spacing, "margin": given.margin}
    problem = mf.Problem(given.container, given.k, "equal", **gaps)
    assert verdict_on(problem, mf.pack(problem, iterations=10, workers=1).value) != "refuted"


@pytest.mark.parametrize("seed", range(10))
def test_tiles_fill_the_box_and_are_too_small_for_two_in_exact_arithmetic(seed):
    box = np.sort(np.random.default_rng(seed).normal(size=(1 + seed % 3, 2)))
    distance = math.hypot(*(box[:, 1] - box[:, 0])) / 3  # where rounding decides
    grid = tiles._grid(box, distance, 256)
    sides = [[Fraction(high) - Fraction(low) for low, high in tile] for tile in grid]
    assert all(sum(side**2 for side in each) < Fraction(distance) ** 2 for each in sides)
    assert sum(map(math.prod, sides)) == math.prod(Fraction(b) - Fraction(a) for a, b in box)
    for one, other in itertools.combinations(grid, 2):
        assert any(a[1] <= b[0] or b[1] <= a[0] for a, b in zip(one, other, strict=True))


def test_a_tile_that_is_too_large_is_caught(monkeypatch):
    problem, optimum = OPTIMA[2]
    grid = tiles._grid
    monkeypatch.setattr(tiles, "_grid", lambda box, distance, most: grid(box, 1.3 * distance, most))
    assert verdict_on(problem, optimum) == "refuted"


def test_a_false_symmetry_is_caught(monkeypatch):
    """A square with an obstacle off its axes, passed off as having the square's symmetries."""
    problem = mf.Problem(SQUARE.without([(0.2, 0.35)], 0.15), 8, "equal")
    found = mf.pack(problem, iterations=20, workers=1).value
    assert verdict_on(problem, found) != "refuted"

    def mirrored(groups, _):
        count = sum(map(len, groups))
        return [list(reversed(range(count)))]

    monkeypatch.setattr(tiles, "_images", mirrored)
    assert verdict_on(problem, found) == "refuted"
