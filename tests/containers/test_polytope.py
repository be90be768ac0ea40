"""Containers: every way to give one, the awkward ones that work, and the ones that are refused."""

import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import shapely

import malfatti as mf
from cases import PENTAGON, TETRAHEDRON, TRIANGLE_1, assert_strictly_feasible
from malfatti import Polytope

T = np.array(TRIANGLE_1, dtype=float)
T_ROWS = np.array([[3.0, -11.0], [11.0, 20.0], [-17.0, 2.0]])
T_BOUNDS = np.array([-16.0, 424.0, -30.0])
T_AREA = 181
T_INRADIUS = 2 * T_AREA / sum(math.dist(p, q) for p, q in itertools.combinations(T, 2))
T_BEST_AREA = 134.5504196557  # three circles, by Descartes' theorem
L_SHAPE = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]
SQUARE_ROWS = [[1, 0], [-1, 0], [0, 1], [0, -1]]


def packed(container, k, objective="volume", **options):
    result = mf.pack(mf.Problem(container, k, objective, **options), iterations=20, workers=1)
    assert_strictly_feasible(result)
    return result


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def as_set(points):
    return set(map(tuple, (np.round(points, 9) + 0.0).tolist()))


@pytest.mark.parametrize(
    "points",
    [
        pytest.param(T[::-1], id="reversed"),
        pytest.param(T[[1, 0, 2]], id="shuffled"),
        pytest.param(T[[0, 1, 2, 0]], id="closed"),
        pytest.param([*T, (13, 5)], id="point on an edge"),
        pytest.param([*T, T[0] + (T[1] - T[0]) / 3], id="rounded point on an edge"),
        pytest.param(T.astype(np.int16), id="integers"),
        pytest.param(T.astype(np.float32), id="float32"),
        pytest.param(np.asfortranarray(T), id="Fortran"),
        pytest.param(read_only(T), id="read-only"),
        pytest.param(T.tolist(), id="lists"),
        pytest.param(shapely.Polygon(T), id="Shapely"),
        pytest.param(shapely.geometry.mapping(shapely.Polygon(T)), id="GeoJSON"),
    ],
)
def test_any_spelling_of_the_vertices_gives_the_same_walls(points):
    container = Polytope.from_vertices(points)
    assert container == Polytope(T_ROWS, T_BOUNDS)
    assert container.inradius == pytest.approx(T_INRADIUS, rel=1e-14)
    assert container.volume == T_AREA
    assert container.vertices.tolist() == [[2, 2], [24, 8], [4, 19]]


@pytest.mark.parametrize(
    ("A", "b"),
    [
        pytest.param(T_ROWS * [[1e-10], [1e16], [1]], T_BOUNDS * [1e-10, 1e16, 1], id="scaled"),
        pytest.param(np.tile(T_ROWS, (3, 1)), np.tile(T_BOUNDS, 3), id="repeated"),
        pytest.param([*T_ROWS, (1, 1)], [*T_BOUNDS, 1e30], id="far away"),
        pytest.param([*T_ROWS, (0, 0)], [*T_BOUNDS, 1], id="no normal"),
        pytest.param(np.asfortranarray(T_ROWS, np.float32), T_BOUNDS[:, None], id="column"),
    ],
)
def test_awkward_inequalities_give_the_triangle(A, b):
    container = Polytope(A, b)
    assert np.array_equal(container.A, A)
    assert np.array_equal(container.b, np.ravel(b))
    assert container.inradius == pytest.approx(T_INRADIUS, rel=1e-13)
    assert container.volume == pytest.approx(T_AREA, rel=1e-12)
    assert as_set(container.vertices) == as_set(T)
    assert packed(container, 3).value == pytest.approx(T_BEST_AREA, rel=1e-10)


def test_map_coordinates():
    container = Polytope.from_vertices(np.add(T, (500_000, 5_400_000)))
    assert container.inradius == pytest.approx(T_INRADIUS, rel=1e-13)
    assert packed(container, 3).value == pytest.approx(T_BEST_AREA, rel=1e-7)


@pytest.mark.parametrize("scale", [1e-100, 1e-7, 1e9, 1e100])
def test_units_do_not_matter(scale):
    result = packed(Polytope.from_vertices(T * scale), 3)
    assert np.pi * np.sum((result.radii / scale) ** 2) == pytest.approx(T_BEST_AREA, rel=1e-10)


@pytest.mark.parametrize(
    ("sides", "k", "objective", "ratios", "value"),
    [
        ([810, 810], 4, "scale", [200] * 4, 1.0125),
        ([1, 1], 3, "scale", [1000, 1, 1], 0.0005),
        ([6], 3, "equal", None, 1),
        ([1] * 50, 2, "equal", None, math.sqrt(50) / (2 + 2 * math.sqrt(50))),
    ],
)
def test_boxes_with_known_answers(sides, k, objective, ratios, value):
    result = packed(Polytope.box(sides), k, objective, ratios=ratios)
    assert result.value == pytest.approx(value, rel=1e-9)


def test_a_sliver_takes_three_full_circles():
    assert packed(Polytope.box([12, 1e-7]), 3).radii / 5e-8 == pytest.approx([1] * 3, rel=1e-6)


def test_a_polygon_of_5000_sides_is_nearly_a_circle():
    container = Polytope.regular_polygon(5000)
    result = mf.pack(mf.Problem(container, 7, "equal"), iterations=5, workers=1)
    assert result.value == pytest.approx(container.inradius / 3, rel=1e-5)


@pytest.mark.parametrize("points", [T, PENTAGON, TETRAHEDRON, [0, 6]])
def test_one_ball_is_the_inscribed_one(points):
    container = Polytope.from_vertices(points)
    assert packed(container, 1).radii[0] == pytest.approx(container.inradius, rel=1e-11)


@pytest.mark.parametrize("n", [1, 2, 3, 7, 40])
def test_the_regular_simplex(n):
    simplex = Polytope.simplex(n)
    edges = [math.dist(p, q) for p, q in itertools.combinations(simplex.vertices, 2)]
    assert edges == pytest.approx([1] * math.comb(n + 1, 2))
    assert simplex.inradius == pytest.approx(1 / math.sqrt(2 * n * (n + 1)))
    assert simplex.volume * math.factorial(n) == pytest.approx(math.sqrt((n + 1) / 2**n))
    assert np.max(simplex.vertices @ simplex.A.T - simplex.b) == pytest.approx(0, abs=1e-14)


@pytest.mark.parametrize("m", [3, 4, 7, 360])
def test_the_regular_polygon(m):
    polygon = Polytope.regular_polygon(m)
    outline = shapely.Polygon(polygon.vertices)
    assert outline.exterior.is_ccw
    assert outline.length == pytest.approx(m)
    assert polygon.volume == pytest.approx(outline.area)
    assert polygon.inradius == pytest.approx(outline.exterior.distance(shapely.Point(0, 0)))
    assert as_set(Polytope(polygon.A, polygon.b).vertices) == as_set(polygon.vertices)


def test_a_box_has_a_corner_at_the_origin():
    box = Polytope.box([2, 1])
    assert box.vertices.tolist() == [[0, 0], [2, 0], [2, 1], [0, 1]]
    assert (box.dim, box.inradius, box.volume) == (2, 0.5, 2)
    assert Polytope.cube(40).volume == 1


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_the_cross_polytope_from_either_side(n):
    corners = np.vstack([np.eye(n), -np.eye(n)])
    signs = list(itertools.product([-1, 1], repeat=n))
    for container in Polytope.from_vertices(corners), Polytope(signs, np.ones(2**n)):
        assert as_set(container.A) == as_set(signs)
        assert as_set(container.vertices) == as_set(corners)
        assert container.inradius == pytest.approx(n**-0.5)
        assert container.volume == pytest.approx(2**n / math.factorial(n))


@pytest.mark.parametrize("seed", range(12))
def test_a_turned_and_stretched_box_keeps_its_measures(seed):
    rng = np.random.default_rng(seed)
    n = 2 + seed % 3
    sides = 10.0 ** rng.uniform(-3, 3, n)
    turn = np.linalg.qr(rng.normal(size=(n, n)))[0]
    A = np.vstack([turn, -turn])
    b = np.append(sides, np.zeros(n)) + A @ rng.normal(size=n)
    scales = 10.0 ** rng.uniform(-12, 12, 2 * n)
    container = Polytope(A * scales[:, None], b * scales)
    assert container.inradius == pytest.approx(sides.min() / 2, rel=1e-8)
    assert container.volume == pytest.approx(sides.prod(), rel=1e-7)
    assert len(container.vertices) == 2**n


@pytest.mark.parametrize("seed", range(20))
def test_walls_from_vertices_never_leave_the_true_hull(seed):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(9, 2)) * 10.0 ** rng.uniform(-3, 3) + rng.normal(size=2) * 100
    container = Polytope.from_vertices(points, hull=True)
    assert container.volume == pytest.approx(shapely.MultiPoint(points).convex_hull.area)
    ring = [tuple(map(Fraction, vertex)) for vertex in container.vertices.tolist()]
    walls = [tuple(map(Fraction, row)) for row in np.c_[container.A, container.b].tolist()]
    for (a, b, c), (d, e, f) in zip(walls, walls[1:] + walls[:1], strict=True):
        x, y = (c * e - b * f) / (a * e - b * d), (a * f - c * d) / (a * e - b * d)
        for p, q in zip(ring, ring[1:] + ring[:1], strict=True):
            assert (q[0] - p[0]) * (y - p[1]) >= (q[1] - p[1]) * (x - p[0])


def test_walls_are_exact_where_floats_allow():
    cube = Polytope.from_vertices(list(itertools.product([0, 1], repeat=3)))
    named = Polytope.cube(3)
    assert sorted(np.c_[cube.A, cube.b].tolist()) == sorted(np.c_[named.A, named.b].tolist())


def test_a_polytope_cannot_be_changed():
    rows = T_ROWS.copy()
    container = Polytope(rows, T_BOUNDS)
    rows[0] = 0
    copy = pickle.loads(pickle.dumps(container))
    assert {container, copy} == {Polytope(T_ROWS, T_BOUNDS)}
    for array in copy.A, copy.b, copy.vertices:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@pytest.mark.parametrize(
    ("A", "b", "message"),
    [
        (SQUARE_ROWS, [0, -1, 1, 1], "empty"),
        ([[1, 1], [-1, 0], [0, -1]], [-1e-9, 0, 0], "empty"),
        ([*SQUARE_ROWS, [0, 0]], [1, 1, 1, 1, -1], "empty: row 4"),
        ([[0, 1], [0, -1]], [1, 0], r"unbounded.*\(1, 0\)"),
        ([[0, 1], [0, -1], [1, 0]], [1, 0, 0], r"unbounded.*\(-1, 0\)"),
        ([[-1, 0], [0, -1]], [0, 0], "unbounded.*direction"),
        ([[1, 1, 1]], [1], "unbounded.*direction"),
        (np.empty((0, 2)), [], "unbounded"),
        (SQUARE_ROWS, [1, -1, 1, 1], "flat"),
        ([[1, 1], [-1, -1], [1, 0], [-1, 0]], [1, -1, 5, 5], "flat"),
        (SQUARE_ROWS, [1, 0, 1e-15, 0], "too thin for double precision"),
        (SQUARE_ROWS, [1e200] * 4, "limits of size"),
        ([[1, 0], [np.nan, 1]], [1, 1], r"A\[1, 0\] must be finite"),
        (SQUARE_ROWS, [1, 1, np.inf, 1], r"b\[2\] must be finite"),
        (SQUARE_ROWS, [1, 1], r"b must have shape \(4,\)"),
        ([1, 2], [1, 1], "A must have shape"),
        ([[1, 2], [3]], [1, 1], "rows of equal length"),
        (np.ones((1, 1001)), [1], "limit of 1,000"),
    ],
)
def test_bad_inequalities_are_refused_by_name(A, b, message):
    with pytest.raises(mf.InputError, match=message):
        Polytope(A, b)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([(0, 0), (1, 1), (3, 3)], "flat.*one line"),
        ([(0, 0), (0.1, 0.3), (0.3, 0.9)], "flat"),
        ([(0, 0, 1), (1, 0, 1), (0, 1, 1), (1, 1, 1)], "flat.*one plane"),
        ([(0, 0), (1, 1)], "at least 3 distinct vertices"),
        (L_SHAPE, r"not convex: vertex 3 .*\(1, 1\).*hull=True"),
        (shapely.Polygon(L_SHAPE), r"not convex: vertex 3 .*hull=True"),
        (shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "not convex: the side"),
        (shapely.box(0, 0, 9, 9) - shapely.box(4, 4, 5, 5), "not convex.*hole.*vertex.*hull=True"),
        (shapely.box(0, 0, 1, 1) | shapely.box(2, 2, 3, 3), "not convex: it has 2 parts"),
        (shapely.Polygon(), "empty"),
        ([(0, 0), (1, 0), (0, np.nan)], r"points\[2, 1\] must be finite"),
        ([], "must have shape"),
        ("square", "real numbers"),
    ],
)
def test_bad_vertices_are_refused_by_name(points, message):
    with pytest.raises(mf.InputError, match=message):
        Polytope.from_vertices(points)


def test_hull_takes_the_hull():
    assert Polytope.from_vertices(L_SHAPE, hull=True).volume == 3.5
    holed = shapely.box(0, 0, 9, 9) - shapely.box(4, 4, 5, 5)
    assert Polytope.from_vertices(holed, hull=True).volume == 81


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Polytope.cube(0), "n must be an integer of at least 1, got 0"),
        (lambda: Polytope.cube(10**9), "limit"),
        (lambda: Polytope.simplex(2.5), "n must be an integer"),
        (lambda: Polytope.regular_polygon(2), "at least 3"),
        (lambda: Polytope.regular_polygon(10**9), "limit"),
        (lambda: Polytope.box([1, 0]), "sides must be positive"),
        (lambda: Polytope.cube(40).vertices, r"2\^40 vertices, above the limit"),
    ],
)
def test_bad_sizes_are_refused_by_name(make, message):
    with pytest.raises(mf.InputError, match=message):
        make()


def test_a_costly_volume_is_refused_but_does_not_stop_a_printout():
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(40, 40)))[0]
    container = Polytope(np.vstack([turn, -turn]), np.ones(80))
    assert "inradius=1" in repr(container)
    assert "40" in repr(mf.Packing(container, np.zeros((1, 40)), [1]))
    with pytest.raises(mf.InputError, match=r"beyond the limit of .* simplices"):
        _ = container.vertices
