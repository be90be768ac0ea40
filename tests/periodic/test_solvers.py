"""`pack`, `refine` and `greedy` in periodic containers."""

import math

import numpy as np
import pytest

import malfatti as mf
from cases import PERIODIC, assert_strictly_feasible
from malfatti.containers.container import periods_of

TORUS = PERIODIC["torus"]
every_container = pytest.mark.parametrize("container", PERIODIC.values(), ids=PERIODIC)
# Proven by Musin and Nikitenko, "Optimal packings of congruent circles on a square flat torus".
TORUS_DIAMETERS = {
    1: 1,
    2: 1 / math.sqrt(2),
    3: (math.sqrt(6) - math.sqrt(2)) / 2,
    4: (math.sqrt(6) - math.sqrt(2)) / 2,
    5: 1 / math.sqrt(5),
    6: (1 + 3 * math.sqrt(3) - math.sqrt(4 + 6 * math.sqrt(3))) / 6,
    7: 1 / (1 + math.sqrt(3)),
    8: 1 / (1 + math.sqrt(3)),
}


def assert_in_the_cell(packing):
    periods = periods_of(packing.container)
    along = packing.centers[:, periods.axes]
    assert np.all((along >= 0) & (along < periods.sides[periods.axes]))


@pytest.mark.parametrize("k", TORUS_DIAMETERS)
def test_proven_optima_on_the_torus(k):
    result = mf.pack(mf.Problem(TORUS, k, "equal"), iterations=200)
    assert 2 * result.value == pytest.approx(TORUS_DIAMETERS[k], rel=1e-12)
    assert result.point == "stationary"
    assert_strictly_feasible(result)


@pytest.mark.parametrize(
    ("sides", "k", "density"),
    [
        ([1, math.sqrt(3)], 2, math.pi / math.sqrt(12)),
        ([10, 6 * math.sqrt(3)], 120, math.pi / math.sqrt(12)),
        ([1, 1, 1], 4, math.pi / math.sqrt(18)),
        ([1, 1, 1], 108, math.pi / math.sqrt(18)),
        ([1, 1, 1, 1], 8, math.pi**2 / 16),
    ],
)
def test_finds_the_densest_lattice_where_it_fits(sides, k, density):
    result = mf.pack(mf.Problem(mf.PeriodicBox(sides), k, "equal"), iterations=40)
    assert result.density == pytest.approx(density, rel=1e-10)


@every_container
@pytest.mark.parametrize("objective", ["volume", "radii", "equal", "scale"])
@pytest.mark.parametrize("k", [1, 2, 9])
def test_every_objective_ends_at_a_feasible_kkt_point(container, objective, k):
    gap = 0.02 * container.inradius * (k != 2)
    ratios = np.linspace(1, 0.5, k) if objective == "scale" else None
    problem = mf.Problem(container, k, objective, ratios=ratios, spacing=gap, margin=gap / 3)
    result = mf.pack(problem, iterations=6)
    assert result.point != "feasible"
    assert_strictly_feasible(result)
    assert_in_the_cell(result)


def test_one_ball_meets_itself_across_the_shortest_side():
    result = mf.pack(mf.Problem(mf.PeriodicBox([3, 1]), 1, "radii", spacing=0.2, margin=7))
    assert result.value == pytest.approx(0.4)
    (contact,) = result.contacts
    assert (contact.kind, contact.ball, contact.other) == ("pair", 0, 0)
    assert contact.image.tolist() == [0, 1]
    assert contact.multiplier == pytest.approx(1 / 4)  # 1 = m d/dr (2r + 0.2)²


def test_two_circles_meet_four_times():
    contacts = mf.pack(mf.Problem(TORUS, 2, "equal"), iterations=20).contacts
    assert len({tuple(image) for image in contacts.image}) == len(contacts) == 4


def test_the_hole_of_one_circle_lies_between_its_images():
    radii = mf.greedy(mf.Problem(TORUS, 2)).radii
    assert radii == pytest.approx([0.5, (math.sqrt(2) - 1) / 2])


@every_container
def test_refine_keeps_a_packing_that_is_moved_by_many_cells(container):
    problem = mf.Problem(container, 7, "equal")
    best, sides = mf.pack(problem, iterations=10), periods_of(container).sides
    moves = np.random.default_rng(0).integers(-900, 900, best.centers.shape) + 0.37
    again = mf.refine(problem, best.centers + moves * sides, best.radii)
    assert again.value == pytest.approx(best.value, rel=1e-9)
    assert_strictly_feasible(again)
    assert_in_the_cell(again)


@pytest.mark.parametrize("unit", [2.0**-60, 2.0**50])
def test_units_and_workers_do_not_matter(unit):
    def solve(scale, workers):
        problem = mf.Problem(mf.PeriodicBox([scale, 1.5 * scale], "x"), 60, "equal")
        return mf.pack(problem, iterations=30, workers=workers).value

    assert solve(unit, 2) / unit == pytest.approx(solve(1, 1), rel=1e-12)


@pytest.mark.parametrize("container", [TORUS, PERIODIC["slab"], PERIODIC["tube"]])
def test_many_balls_begin_in_dense_rows(container):
    result = mf.pack(mf.Problem(container, 5000, "equal"), time_limit=1e-3)
    assert result.density > (0.87 if container.dim == 2 else 0.55)
    assert mf.verify(container, result.centers, result.radii).ok
