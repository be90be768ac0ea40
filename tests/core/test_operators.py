"""What each start and move does to the balls, before they settle."""

import numpy as np
from scipy.spatial.distance import cdist, pdist
from scipy.stats import kstest

import malfatti as mf
from malfatti.compiled import _core
from malfatti.search.core_problem import CoreProblem

SQUARE = mf.Polytope.from_vertices([(-1, -1), (1, -1), (1, 1), (-1, 1)])  # its own frame
SEEDS = range(30)


def grid(side):
    steps = (np.arange(side) + 0.5) * 2 / side - 1
    return np.array([(x, y) for x in steps for y in steps]), np.full(side**2, 1 / side)


def outcomes(name, problem, centers, radii):
    compiled = CoreProblem(problem).compiled
    made = (_core.probe_operator(compiled, name, centers, radii, seed) for seed in SEEDS)
    return [each for each in made if each is not None]


def hexagonal_order(centers):
    """The modulus of the mean of ψ6: 1 in a perfect lattice, and near 0 in a liquid."""
    points = centers @ [1, 1j]
    arms = points[np.argsort(cdist(centers, centers))[:, 1:4]] - points[:, None]
    return abs(np.exp(6j * np.angle(arms)).mean())


def overlap(centers, radii):
    return np.maximum(2 * radii[0] - pdist(centers), 0).max() / radii[0]


def test_random_starts_are_uniform():
    starts = outcomes("random", mf.Problem(SQUARE, 100, "equal"), *grid(10))
    coordinates = np.concatenate([centers.ravel() for centers, _ in starts])
    assert kstest(coordinates, "uniform", (-1, 2)).pvalue > 0.01


def test_lattice_starts_are_mostly_hexagonal():
    starts = outcomes("lattice", mf.Problem(SQUARE, 400, "equal"), *grid(20))
    assert np.median([hexagonal_order(centers) for centers, _ in starts]) > 0.6


def test_relocate_mostly_takes_a_clashing_ball_to_the_vacancy():
    centers, radii = grid(4)
    vacancy, centers[0] = centers[0].copy(), centers[10] + 0.01
    mended = 0
    for moved, _ in outcomes("relocate", mf.Problem(SQUARE, 16, "equal"), centers, radii):
        (ball,) = np.flatnonzero(np.any(moved != centers, axis=1))
        mended += ball in (0, 10) and np.allclose(moved[ball], vacancy, atol=0.05)
    assert mended > len(SEEDS) / 4  # a blind choice of the ball alone would give one in eight


def test_slide_moves_some_balls_together_towards_a_neighbour():
    centers, radii = grid(10)
    for moved, _ in outcomes("slide", mf.Problem(SQUARE, 100), centers, radii):
        steps = (moved - centers)[np.any(moved != centers, axis=1)]
        assert 0 < len(steps) < 100
        assert np.allclose(steps, steps[0])
        assert 0.4 * 0.2 <= np.linalg.norm(steps[0]) <= 0.4


def test_shake_moves_all_balls_or_one_region_by_about_a_radius():
    centers, radii = grid(10)
    counts = set()
    for moved, _ in outcomes("shake", mf.Problem(SQUARE, 100, "equal"), centers, radii):
        shaken = np.any(moved != centers, axis=1)
        counts.add(shaken.sum())
        assert np.abs(moved - centers).max() < 2.1 * radii[0]
        assert np.sort(cdist(centers[shaken], centers[shaken]))[:, 1].max() < 0.3
    assert min(counts) < 10 < max(counts) == 100


def test_swap_exchanges_two_balls_and_never_like_ones():
    centers, _ = grid(4)
    ratios = np.array([1] * 14 + [0.9, 0.5])
    problem = mf.Problem(SQUARE, 16, "scale", ratios=ratios)
    for moved, _ in outcomes("swap", problem, centers, ratios / 4):
        i, j = np.flatnonzero(np.any(moved != centers, axis=1))
        assert ratios[i] != ratios[j]
        assert np.array_equal(moved[[i, j]], centers[[j, i]])


def test_heat_melts_a_square_grid_into_a_better_packing_than_descent_finds():
    problem = mf.Problem(SQUARE, 100, "radii")
    values = [mf.refine(problem, *each).value for each in outcomes("heat", problem, *grid(10))]
    assert np.median(values) > 1.005 * mf.refine(problem, *grid(10)).value


def test_temper_orders_a_liquid():
    problem = mf.Problem(SQUARE, 100, "equal")
    liquid = np.random.default_rng(0).uniform(-0.9, 0.9, (100, 2)), np.full(100, 0.1)
    tempered = [hexagonal_order(centers) for centers, _ in outcomes("temper", problem, *liquid)]
    assert np.median(tempered) > 0.3 > 2 * hexagonal_order(liquid[0])


def test_crossover_mends_a_fault_with_the_sound_side_of_a_mirror_image():
    centers, radii = grid(6)
    centers[0] = centers[1]
    children = outcomes("crossover", mf.Problem(SQUARE, 36, "equal"), centers, radii)
    assert min(overlap(*child) for child in children) < 0.2 < overlap(centers, radii)


def test_fusion_makes_new_packings_with_shallow_seams():
    problem = mf.Problem(SQUARE, 150, "equal")
    host = mf.pack(problem, iterations=20)
    children = outcomes("fusion", problem, host.centers, host.radii)
    assert len(children) > 5
    assert np.median([overlap(*child) for child in children]) < 1  # a blind cut gives nearly 2
    assert all(np.ptp(np.sort(child[0], 0) - np.sort(host.centers, 0)) > 0 for child in children)
