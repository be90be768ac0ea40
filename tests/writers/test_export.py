"""Exports: strictly feasible in the digits and the frame that they are written in."""

import itertools
import sys
from fractions import Fraction
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest

import malfatti as mf
from cases import TETRAHEDRON, TRIANGLE_1
from malfatti.writers.export import check_export

SQUARE = mf.Polytope.cube(2)
QUARTERS = mf.Packing(SQUARE, [[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]], 0.25)
SVG = "{http://www.w3.org/2000/svg}"


def fits_exactly(container, balls, origin):
    """`balls` are rows (centre, radius) of decimal strings or floats, measured from `origin`."""
    balls = [list(map(Fraction, ball)) for ball in balls]
    walls = [list(map(Fraction, wall)) for wall in np.c_[container.A, container.b].tolist()]
    for (*u, r), (*a, b) in itertools.product(balls, walls):
        slack = b - sum(p * (q + Fraction(o)) for p, q, o in zip(a, u, origin, strict=True))
        if r < 0 or slack < 0 or slack**2 < r**2 * sum(p * p for p in a):
            return False
    return all(
        sum((p - q) ** 2 for p, q in zip(u, v, strict=True)) >= (r + s) ** 2
        for (*u, r), (*v, s) in itertools.combinations(balls, 2)
    )


def with_no_room_left(container, seed):
    """Feasible, but no longer so if any radius is the next float up."""
    result = mf.pack(mf.Problem(container, 4, "radii"), seed=seed, iterations=1, workers=1)
    radii = result.radii.copy()
    for i, power in itertools.product(range(4), range(40, -1, -1)):
        grown = radii.copy()
        grown[i] += 2**power * np.spacing(radii[i])
        if fits_exactly(container, np.c_[result.centers, grown].tolist(), [0] * container.dim):
            radii = grown
    return mf.Packing(container, result.centers, radii)


@pytest.fixture(
    scope="module",
    params=[
        [[0], [0.7]],
        [(0, 0), (1, 0), (1, 1), (0, 1)],
        np.add(TRIANGLE_1, (500_000, 5_400_000)),
        np.multiply(TRIANGLE_1, 1e-7),
        TETRAHEDRON,
    ],
    ids=["interval", "square", "map", "tiny", "tetrahedron"],
)
def tight(request):
    return with_no_room_left(mf.Polytope.from_vertices(request.param), seed=request.param_index)


def written_balls(path):
    match path.suffix:
        case ".csv":
            return [line.split(",") for line in path.read_text().splitlines()[1:]]
        case ".pck":
            return [line.split() for line in path.read_text().splitlines()[2:]]
        case ".npz":
            with np.load(path) as arrays:
                return np.c_[arrays["centers"], arrays["radii"]].tolist()
        case ".svg":
            root = ElementTree.parse(path).getroot()
            scale = Fraction(root.get("data-scale"))
            offset = [*map(Fraction, root.get("data-offset").split()), 0]
            return [
                [
                    Fraction(circle.get(name)) / scale + shift
                    for name, shift in zip(("cx", "cy", "r"), offset, strict=True)
                ]
                for circle in root.iter(f"{SVG}circle")
            ]
    circles = ezdxf.readfile(path).modelspace().query("CIRCLE")
    return [[repr(x) for x in (*each.dxf.center.vec2, each.dxf.radius)] for each in circles]


@pytest.mark.parametrize("frame", ["container", "centered", "corner"])
def test_a_tight_packing_stays_feasible_as_written_and_as_read(tmp_path, tight, frame):
    container = tight.container
    lower, upper = container.vertices.min(axis=0), container.vertices.max(axis=0)
    origin = {"container": 0 * lower, "centered": (lower + upper) / 2, "corner": lower}[frame]
    for suffix in [".csv", ".pck", ".npz"] + [".svg", ".dxf"] * (container.dim == 2):
        path = tmp_path / f"packing{suffix}"
        tight.save(path, frame=frame)
        balls = written_balls(path)
        floats = np.array(balls, dtype=float)
        assert fits_exactly(container, balls, origin), suffix
        assert fits_exactly(container, floats.tolist(), origin), suffix
        lost = np.sort(tight.radii) - np.sort(floats[:, -1])
        assert 0 <= lost.min() <= lost.max() <= 64 * np.spacing(upper.max())
        if suffix not in (".svg", ".dxf"):
            back = mf.read_packing(path, container, frame=frame)
            assert np.array_equal(np.c_[back.centers, back.radii], floats + np.append(origin, 0))
            assert mf.verify(container, back.centers, back.radii).ok


def test_plain_printing_would_not_have_been_enough(tmp_path):
    packing = mf.Packing(mf.Polytope.box([0.3]), [0.15], [0.15])
    assert not fits_exactly(packing.container, [["0.15", "0.15"]], [0])
    packing.save(tmp_path / "p.csv")
    assert fits_exactly(packing.container, written_balls(tmp_path / "p.csv"), [0])


def test_a_solvers_result_keeps_its_bits_in_csv(tmp_path):
    result = mf.pack(mf.Problem(SQUARE, 7, "radii"), iterations=3, workers=1)
    result.save(tmp_path / "p.csv")
    table = np.loadtxt(tmp_path / "p.csv", delimiter=",", skiprows=1)
    assert np.array_equal(table, np.c_[result.centers, result.radii])


def test_equal_radii_stay_equal(tmp_path):
    result = mf.pack(mf.Problem(SQUARE, 7, "equal"), iterations=3, workers=1)
    result.save(tmp_path / "p.pck")
    assert len({r for *_, r in written_balls(tmp_path / "p.pck")}) == 1


def test_exact_touches_are_written_as_they_are(tmp_path):
    QUARTERS.save(tmp_path / "p.csv")
    QUARTERS.save(tmp_path / "p.pck", author="A Name")
    assert (tmp_path / "p.csv").read_text().startswith("x,y,r\n0.25,0.25,0.25\n0.75,0.25,0.25\n")
    assert (tmp_path / "p.pck").read_text().startswith("0.25\nA Name\n-0.25 -0.25 0.25\n")


@pytest.mark.parametrize("author", ["Q", "J. K.", "Team 7 2", "李", "Nan", "# 1 a"])
def test_a_pck_file_reads_back_whoever_wrote_it(tmp_path, author):
    triangle = mf.Polytope.regular_polygon(3)
    mf.Packing(triangle, [[0, 0]], [0.25]).save(tmp_path / "p.pck", author=author)
    back = mf.read_packing(tmp_path / "p.pck", triangle)
    assert (back.centers.tolist(), back.radii.tolist()) == ([[0, 0]], [0.25])


@pytest.mark.parametrize(
    ("scale", "shift"), [(1, (500_000, 5_400_000)), (1e-6, 0), (1e-6, (-3, 7)), (1e60, 0)]
)
def test_an_svg_survives_single_precision(tmp_path, scale, shift):
    corners = np.multiply([(0, 0), (12, 1), (4, 9)], scale) + shift
    result = mf.greedy(mf.Problem(mf.Polytope.from_vertices(corners), 5))
    result.save(tmp_path / "p.svg")
    root = ElementTree.parse(tmp_path / "p.svg").getroot()
    view = np.array(root.get("viewBox").split(), dtype=np.float32)
    assert 0.1 < view[2] < 1e6
    assert np.spacing(np.abs(view).max()) < 1e-5 * view[2]
    circles = root.iter(f"{SVG}circle")
    drawn = np.array([[each.get("cx"), each.get("cy")] for each in circles], dtype=np.float32)
    assert np.all((drawn * [1, -1] > view[:2]) & (drawn * [1, -1] < view[:2] + view[2:]))
    offset = np.array(root.get("data-offset").split(), dtype=float)
    true = drawn.astype(float) / float(root.get("data-scale")) + offset
    assert np.abs(true - result.centers).max() < 1e-5 * scale


@pytest.mark.parametrize("side", [600, 0.003])
@pytest.mark.parametrize(
    ("unit", "millimetres"),
    [("um", 1e-3), ("mm", 1), ("cm", 10), ("m", 1000), ("in", 25.4), ("ft", 304.8)],
)
def test_a_unit_gives_the_true_size(tmp_path, unit, millimetres, side):
    packing = mf.Packing(mf.Polytope.box([2 * side, side]), [[side, side / 2]], side / 4)
    packing.save(tmp_path / "p.svg", unit=unit)
    root = ElementTree.parse(tmp_path / "p.svg").getroot()
    radius = float(next(root.iter(f"{SVG}circle")).get("r"))
    for name, extent in zip(("width", "height"), root.get("viewBox").split()[2:], strict=True):
        page = float(root.get(name)[:-2]) * {"mm": 1, "cm": 10, "in": 25.4}[root.get(name)[-2:]]
        assert radius * page / float(extent) == pytest.approx(side / 4 * millimetres, rel=1e-12)
    packing.save(tmp_path / "p.dxf", unit=unit)
    stated = ezdxf.units.InsertUnits(ezdxf.readfile(tmp_path / "p.dxf").units).name
    names = ["Microns", "Millimeters", "Centimeters", "Meters", "Inches", "Feet"]
    assert [1e-3, 1, 10, 1000, 25.4, 304.8][names.index(stated)] == millimetres


def test_drawings_hold_the_outline(tmp_path):
    corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]]
    QUARTERS.save(tmp_path / "p.svg", frame="centered")
    (polygon,) = ElementTree.parse(tmp_path / "p.svg").iter(f"{SVG}polygon")
    assert [list(map(float, p.split(","))) for p in polygon.get("points").split()] == corners
    QUARTERS.save(tmp_path / "p.dxf", frame="centered")
    drawing = ezdxf.readfile(tmp_path / "p.dxf")
    (outline,) = drawing.modelspace().query("LWPOLYLINE")
    assert outline.closed
    assert list(map(list, outline.get_points("xy"))) == corners
    assert not drawing.audit().has_errors


@pytest.mark.parametrize(
    ("packing", "name", "options", "cause"),
    [
        (QUARTERS, "p.xlsx", {}, "must end in .json, .csv"),
        (QUARTERS, "p.json", {"frame": "centered"}, "JSON keeps the container's own"),
        (QUARTERS, "p.csv", {"frame": "middle"}, "frame must be"),
        (QUARTERS, "p.svg", {"unit": "furlong"}, "unit must be one of nm, um, mm"),
        (QUARTERS, "p.pck", {"author": "two\nlines"}, "a name on one line"),
        (mf.Packing(mf.Polytope.cube(3), [[0.5] * 3], 0.5), "p.svg", {}, "these are 3-D balls"),
        (mf.Packing(SQUARE, QUARTERS.centers, 0.3), "p.csv", {}, "only a feasible.*repair"),
        (mf.Packing(SQUARE, QUARTERS.centers, np.nan), "p.json", {}, "only a feasible.*NaN"),
    ],
)
def test_a_refused_export_leaves_no_file(tmp_path, packing, name, options, cause):
    with pytest.raises(mf.InputError, match=cause):
        packing.save(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_a_missing_extra_is_named_before_there_is_a_packing(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ezdxf", None)
    with pytest.raises(mf.InputError, match=r"malfatti\[dxf\]"):
        check_export(tmp_path / "p.dxf", SQUARE)


@pytest.mark.parametrize("size", [1, 2])
def test_a_pck_file_of_another_than_the_unit_container_brings_a_note(tmp_path, recwarn, size):
    for container in mf.Polytope.box([size, size]), mf.Ball(2, size):
        mf.Packing(container, [[0.5, 0.5]], [0.125]).save(tmp_path / f"{container.volume}.pck")
    notes = [each for each in recwarn if "unit container" in str(each.message)]
    assert len(notes) == (0 if size == 1 else 2)
