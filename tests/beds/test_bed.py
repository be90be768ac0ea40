import math
import re
import threading

import numpy as np
import pytest
from scipy import stats

import malfatti as mf
from cases import KINDS, PERIODIC, assert_strictly_feasible
from malfatti.support.cancellation import cancelled_by

CELL = mf.PeriodicBox([10, 10, 10])
EVERY = KINDS | PERIODIC


@pytest.mark.parametrize("container", EVERY.values(), ids=EVERY)
def test_places_a_list_at_true_size_in_every_container(container):
    dim, ratios = container.dim, np.random.default_rng(0).uniform(1, 2, 50)
    radii = ratios * (0.9 * 0.6**dim * container.volume / np.sum(ratios**dim) / 2**dim) ** (1 / dim)
    laid = mf.bed(container, radii, spacing=radii.min() / 5, margin=radii.min() / 7)
    assert (laid.stop, laid.left_out, laid.radii.tolist()) == ("target", 0, radii.tolist())
    assert (laid.spacing, laid.margin) == (radii.min() / 5, radii.min() / 7)
    assert_strictly_feasible(laid)


@pytest.mark.parametrize("density", [0.01, 0.3, 0.6, 0.635])
def test_equal_spheres_reach_the_density_and_stay_disordered(density):
    laid = mf.bed(CELL, 0.5, density=density)
    assert len(laid.radii) == round(density * 1000 / (math.pi / 6))
    assert mf.verify(CELL, laid.centers, laid.radii).ok
    # Bonds that point anywhere give about one over the root of their number, and a crystal 0.5.
    assert mf.structure(laid).q6 < 5 / math.sqrt(6 * len(laid.radii))


def test_fibres_differ_from_seed_to_seed():
    cell = mf.PeriodicBox([80, 80])
    beds = [mf.bed(cell, 3.5, density=0.6, spacing=0.35, seed=seed) for seed in range(3)]
    assert len({laid.centers.tobytes() for laid in beds}) == 3
    for laid in beds:
        assert len(laid.radii) == 100
        assert mf.structure(laid).q6 < 0.3
        assert_strictly_feasible(laid)


def test_a_sieve_gives_its_grading_and_the_porosity():
    diameters, passing = [1, 2, 4, 7, 10], [0, 0.05, 0.4, 0.9, 1]
    drum = mf.Cylinder(20, 50)
    laid = mf.bed(drum, mf.Sieve(diameters, passing, unit="mm"), density=0.6)
    mass = laid.radii**3
    assert 4 / 3 * mass.sum() / (20**2 * 50) == pytest.approx(0.6, abs=1e-4)
    shares = [mass[2 * laid.radii <= size].sum() / mass.sum() for size in diameters]
    assert shares == pytest.approx(passing, abs=0.01)
    assert laid.container.unit == "mm"
    assert mf.verify(drum, laid.centers, laid.radii).ok


@pytest.mark.parametrize("law", [stats.lognorm(0.3, scale=0.4), stats.uniform(0.2, 0.4)])
def test_radii_follow_a_distribution(law):
    laid = mf.bed(CELL, law, density=0.5)
    assert laid.density == pytest.approx(0.5, abs=1e-4)
    assert stats.kstest(laid.radii, law.cdf).statistic < 0.01


def test_the_wall_orders_equal_spheres_as_in_a_poured_bed():
    laid = mf.bed(mf.Cylinder(6, 20, periodic=True), 0.5, density=0.59)
    rng, porosities = np.random.default_rng(0), []
    for depth in (0.55, 1.0, 1.45):
        angle, height = rng.uniform(0, 2 * math.pi, 1500), rng.uniform(1, 19, 1500)
        points = np.column_stack([(6 - depth) * np.cos(angle), (6 - depth) * np.sin(angle), height])
        porosities.append(
            np.mean(np.linalg.norm(points[:, None] - laid.centers, axis=2).min(1) > 0.5)
        )
    assert porosities == pytest.approx([0.26, 0.60, 0.30], abs=0.07)  # de Klerk (2003)


def test_large_balls_keep_out_of_a_narrow_part_and_an_island_is_not_overfilled():
    squares = [
        [[(x, 0), (x + side, 0), (x + side, side), (x, side)]]
        for x, side in [(0, 20), (30, 6), (40, 3)]
    ]
    islands = mf.Outline.from_shape({"type": "MultiPolygon", "coordinates": squares})
    for seed in range(4):
        laid = mf.bed(islands, np.repeat([2, 0.5], [12, 210]), seed=seed)
        assert mf.verify(islands, laid.centers, laid.radii).ok


def test_the_bits_do_not_depend_on_workers_or_units():
    one = mf.bed(CELL, 0.2, density=0.4, workers=1)
    two = mf.bed(mf.PeriodicBox([10 * 2.0**40] * 3), 0.2 * 2.0**40, density=0.4, workers=3)
    assert np.array_equal(one.centers * 2.0**40, two.centers)


def test_is_feasible_in_map_coordinates():
    plot = mf.Ball(2, 10, (5e6, 4e7))
    assert_strictly_feasible(mf.bed(plot, stats.uniform(0.5, 0.5), density=0.72, spacing=0.01))


@pytest.mark.parametrize(("density", "impossible"), [(0.7, False), (0.95, True)])
def test_a_refusal_names_a_density_that_can_be_reached(density, impossible):
    with pytest.raises(mf.PackingNotFound, match=r"jam at about 0\.6[345]") as refusal:
        mf.bed(CELL, 0.5, density=density)
    assert refusal.value.impossible == impossible
    advised = float(re.search(r"ask for ([\d.]+) or less", str(refusal.value))[1])
    assert mf.bed(CELL, 0.5, density=advised, seed=1).density >= 0.61


def test_refuses_far_too_many_and_too_large_balls():
    with pytest.raises(mf.PackingNotFound, match="impossible: 3,000 spheres"):
        mf.bed(CELL, np.full(3000, 4.0))
    with pytest.raises(mf.PackingNotFound, match=r"impossible: the largest .* no more than 4\.5"):
        mf.bed(CELL, [4.6, 1], spacing=1)


def test_what_is_placed_outlives_a_stop():
    stopped = threading.Event()
    stopped.set()
    with cancelled_by(stopped):  # It would otherwise cool for days.
        laid = mf.bed(CELL, 0.5, density=0.66, slowness=1e8)
    assert laid.stop == "interrupted"
    assert len(laid.radii) + laid.left_out == 1261
    with pytest.raises(mf.PackingNotFound, match="time limit came with") as late:
        mf.bed(CELL, 0.1, density=0.63, time_limit=1e-3)
    for each in (laid, late.value.packing):
        assert mf.verify(CELL, each.centers, each.radii).ok


def test_warns_that_dense_equal_circles_crystallise():
    with pytest.warns(UserWarning, match="crystal grains"):
        mf.bed(mf.PeriodicBox([20, 20]), 0.5, density=0.82)


@pytest.mark.parametrize(
    ("radii", "options", "cause"),
    [
        (0.5, {}, "give a density"),
        (stats.lognorm(0.3), {}, "give a density"),
        ([0.5, 0.4], {"density": 0.5}, "all placed"),
        ([0.5, 0], {}, r"radii\[1\] must be positive"),
        (0.5, {"density": 60}, "between 0 and 1"),
        (1e-3, {"density": 0.5}, "above the limit of 1,000,000"),
        (50, {"density": 0.5}, "check the units"),
        (stats.norm(0.3, 0.3), {"density": 0.5}, "positive radii"),
        (stats.lognorm, {"density": 0.5}, "freeze it"),
        ([0.5], {"slowness": -1}, "slowness"),
    ],
)
def test_bad_input(radii, options, cause):
    with pytest.raises(mf.InputError, match=cause):
        mf.bed(CELL, radii, **options)
