"""`verify` in containers that wrap, judged by brute force over the images."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

import malfatti as mf
from cases import PERIODIC, faults
from malfatti.containers.container import geometry_of, periods_of
from malfatti.readers.packings.files import check_file

TORUS = PERIODIC["torus"]


def broken(report):
    assert report.complete
    return {violation.balls for violation in report.violations}


@pytest.mark.parametrize("name", PERIODIC)
@pytest.mark.parametrize("seed", range(4))
def test_random_balls_have_the_faults_that_brute_force_finds(name, seed):
    container, rng = PERIODIC[name], np.random.default_rng(seed)
    centers = rng.uniform(*geometry_of(container).extent(), (14, container.dim))
    centers += periods_of(container).sides * rng.integers(-3, 4, centers.shape) * 1e4**seed
    radii = container.inradius * rng.choice([0, 0.01, 0.2, 0.5, 1.1], 14)
    spacing, margin = container.inradius * rng.choice([0, 0.1], 2)
    packing = mf.Packing(container, centers, radii, spacing=spacing, margin=margin)
    report = mf.verify(container, centers, radii, spacing=spacing, margin=margin)
    assert broken(report) == faults(packing) != set()


@pytest.mark.parametrize("size", [0.2, 1e-9, 1e-15])
@pytest.mark.parametrize("side", [0.7, 3e-120, 1e130])
def test_close_calls_across_a_corner_are_exact(size, side):
    rng, verdicts = np.random.default_rng(0), set()
    container = mf.PeriodicBox([side, side])
    for corner in (0, side / 2) * 10:  # the search has its own faces in the middle of the cell
        centers = np.mod(corner + side * size * rng.uniform(0.3, 0.7, (2, 2)) * [[1], [-1]], side)
        arms = [(Fraction(a) - Fraction(b)) % Fraction(side) for a, b in centers.T]
        radius = math.hypot(*arms) / 2 * (1 + rng.integers(-2, 3) * 2.0**-52)
        fits = sum(arm**2 for arm in arms) >= 4 * Fraction(radius) ** 2
        assert mf.verify(container, centers, [radius] * 2).ok == fits
        verdicts.add(fits)
    assert verdicts == {True, False}


def test_a_ball_may_touch_its_own_image():
    assert mf.verify(TORUS, [(0, 0)], [0.5])
    assert mf.verify(TORUS, [(0, 0)], [0.375], spacing=0.25, margin=9)
    (violation,) = mf.verify(TORUS, [(0, 0)], [math.nextafter(0.5, 1)]).violations
    assert (violation.kind, violation.balls, violation.size) == ("overlap", (0, 0), 2.0**-52)
    assert not mf.verify(TORUS, [(0, 0)], [0.5], spacing=1e-300)
    assert not mf.verify(TORUS, [(0, 0)], [0], spacing=1.5)


def test_centres_may_be_any_number_of_cells_away():
    strip = mf.PeriodicBox([3, 1], axes="x")
    centers = [(2.0**1000, 0.5), (-(2.0**1000), 0.5), (0, 0.5)]  # 1, 2 and 0 in the cell
    assert mf.verify(strip, centers, [0.5] * 3)
    assert broken(mf.verify(strip, [*centers[:2], (2.0**998, 0.5)], [0.5] * 3)) == {(0, 2)}


def test_radii_of_many_magnitudes_meet_across_a_face():
    radii = 2.0 ** -np.arange(8, 40)
    rows = np.arange(len(radii)) / len(radii)
    centers = np.column_stack([np.append(radii, 1 - radii / 2), np.append(rows, rows)])
    assert broken(mf.verify(TORUS, centers, np.tile(radii, 2))) == {(i, i + 32) for i in range(32)}


def test_huge_radii_count_once_for_each_pair():
    centers = np.random.default_rng(0).random((30, 8))
    report = mf.verify(mf.PeriodicBox([1] * 8), centers, np.full(30, 1e300))
    assert report.count == 30 * 31 // 2


def test_the_words_say_where_the_overlap_is():
    def words(centers, radii, **gaps):
        return str(mf.verify(TORUS, centers, radii, **gaps).violations[0])

    pair = [(0.1, 0), (0.9, 0)]
    assert words(pair, [0.15] * 2) == "balls 0 and 1 overlap across a periodic face by 0.1"
    assert "are 0.05 closer across a periodic face than" in words(pair, [0.05] * 2, spacing=0.15)
    assert words([(0.4, 0), (0.6, 0)], [0.15] * 2) == "balls 0 and 1 overlap by 0.1"
    assert words([(0, 0)], [0.6]) == "ball 0 and its own periodic image overlap by 0.2"


def test_a_frame_moves_only_the_walls():
    strip, centers = mf.PeriodicBox([2, 1], axes="x"), [(-0.5, 0), (0.5, 0)]
    assert mf.verify(strip, centers, [0.5] * 2, frame="centered")
    assert mf.verify(strip, centers, [0.5] * 2).suggested_frame == "centered"


@pytest.mark.parametrize(
    ("rows", "ok"),
    [
        ("0.1,0,0.1\n0.9,0,0.1", True),  # as floats they overlap
        ("0.1,0,0.1\n0.90000000000000000001,0,0.1", False),
        ("0.1,0,0.1\n-7.1,3,0.1", True),
        ("0,0,0.25\n1000000000000000000000.5,0,0.25", True),
        ("0.5,0,0.25\n1000000000000000000000.5,0,0.25", False),
        ("0.5,0,0.1\n900.59999999999999999,0,0", False),
        ("0.3,0.3,0.5", True),
        ("0.3,0.3,0.50000000000000000001", False),
        ("0,0,1/6\n1/3,0,1/6\n2/3,0,1/6", True),
    ],
)
def test_text_is_judged_as_written(write, rows, ok):
    report = check_file(write("p.csv", f"x,y,r\n{rows}\n"), TORUS).report
    assert (report.ok, report.reading) == (ok, "written")


def test_a_lattice_that_touches_everywhere():
    centers = np.array(list(itertools.product(range(12), repeat=3)), dtype=float)
    box, radii = mf.PeriodicBox([12] * 3), np.full(12**3, 0.5)
    assert mf.verify(box, centers, radii)
    assert mf.verify(box, centers, np.nextafter(radii, 1)).count == 3 * 12**3
