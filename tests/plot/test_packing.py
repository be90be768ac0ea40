"""Pictures of packings that are known in closed form, judged by their pixels where possible."""

import dataclasses
import math

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from mpl_toolkits.mplot3d import proj3d

import malfatti as mf
from cases import ELL, KINDS
from malfatti.containers.container import frame_of, geometry_of
from malfatti.plot import shadows
from malfatti.plot.contacts import contact_segments
from malfatti.plot.saving import save_picture
from plot_tools import colors_at, pixels


def grid(side, dim=2):
    """side ** dim equal balls in the unit cube."""
    centers = (np.indices([side] * dim).reshape(dim, -1).T + 0.5) / side
    return mf.Packing(mf.Polytope.cube(dim), centers, 0.5 / side)


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-7, 0), (1e9, 0), (1, 5.4e6)])
def test_a_disc_covers_its_radius_and_no_more(scale, shift):
    box = mf.Polytope.from_vertices(np.array([(0, 0), (4, 0), (4, 2), (0, 2)]) * scale + shift)
    center = np.array([2.5, 1.2]) * scale + shift
    ax = mf.Packing(box, [center], 0.6 * scale).plot(color="red")
    around = 0.6 * scale * np.array([(math.cos(t), math.sin(t)) for t in range(6)])
    assert np.all(colors_at(ax, center + 0.93 * around) == (255, 0, 0))
    assert np.all(colors_at(ax, center + 1.07 * around) == 255)


def test_an_interval_covers_its_radius_and_no_more():
    ax = mf.Packing(mf.Polytope.box([6]), [2], 1).plot(color="red")
    green = colors_at(ax, [(x, 0.1) for x in (0.9, 1.1, 2.9, 3.1)])[:, 1]
    assert green.tolist() == [255, 0, 0, 255]


def test_given_axes_are_used_and_global_settings_left_alone():
    ax = pyplot.figure().add_subplot()
    before = dict(matplotlib.rcParams)
    assert grid(2).plot(ax) is ax
    assert len(pyplot.get_fignums()) == 1
    assert dict(matplotlib.rcParams) == before


def test_labels_are_the_balls_indices_and_stand_out():
    packing = mf.Packing(mf.Polytope.cube(2), [(0.2, 0.2), (0.5, 0.1), (0.7, 0.7)], [0.1, 0, 0.3])
    texts = packing.plot(labels=True, color="black").texts
    assert {t.get_text(): t.get_position() for t in texts} == {"0": (0.2, 0.2), "2": (0.7, 0.7)}
    assert {text.get_color() for text in texts} == {"white"}


def test_balls_that_coincide_in_a_projection_share_a_label():
    texts = grid(2, 3).plot(view="projection", labels=True).texts
    assert sorted(text.get_text() for text in texts) == ["0, 1", "2, 3", "4, 5", "6, 7"]


@pytest.mark.parametrize(("side", "dim"), [(3, 1), (5, 2), (3, 3), (2, 5)])
def test_the_contacts_of_a_grid(side, dim):
    lengths = np.linalg.norm(np.diff(contact_segments(grid(side, dim)), axis=1), axis=2).ravel()
    lines = dim * side ** (dim - 1)
    expected = [0.5 / side] * (2 * lines) + [1 / side] * (lines * (side - 1))
    assert sorted(lengths) == pytest.approx(expected)


def test_loose_balls_have_no_contacts():
    tight = grid(3)
    assert not len(contact_segments(dataclasses.replace(tight, radii=0.9999 * tight.radii)))


@pytest.mark.parametrize("azimuth", [0, 180])
def test_the_nearer_sphere_hides_the_farther(azimuth):
    """The large ball is yellow and the small one blue. They are in line along the first axis."""
    centers = [(1, 1, 1), (2.5, 1, 1)]
    ax = mf.Packing(mf.Polytope.box([3, 2, 2]), centers, [1, 0.3]).plot()
    ax.view_init(elev=0, azim=azimuth)
    pixels(ax)
    red, _, blue = colors_at(ax, [proj3d.proj_transform(*centers[1], ax.get_proj())[:2]])[0]
    assert (blue > red) == (azimuth == 0)


@pytest.mark.parametrize("view", [(30, -60), (75, 20)])
def test_a_sphere_is_as_large_as_the_axes_say(view):
    ax = mf.Packing(mf.Polytope.box([4, 2, 1]), [(2, 1, 0.5)], 0.5).plot(color="red")
    ax.view_init(*view)
    image = pixels(ax)
    _, columns = np.nonzero(image[..., 0] > image[..., 2] + 40)
    surface = np.random.default_rng(0).normal(size=(3000, 3))
    surface = (2, 1, 0.5) + 0.5 * surface / np.linalg.norm(surface, axis=1, keepdims=True)
    flat = np.transpose(proj3d.proj_transform(*surface.T, ax.get_proj())[:2])
    x = ax.transData.transform(flat)[:, 0]
    assert (columns.min(), columns.max()) == pytest.approx((x.min(), x.max()), abs=2.5)


def test_a_slice_cuts_by_pythagoras():
    packing = mf.Packing(mf.Polytope.box([10, 20, 30]), [(5, 5, 5), (5, 15, 25)], 5)
    cut = shadows.section(packing, [0, 2], np.array([1.0, 8.0, 1.0]))
    assert (cut.balls.tolist(), cut.centers.tolist()) == ([0], [[5, 5]])
    assert cut.radii == pytest.approx([4])
    assert cut.region.area == pytest.approx(300)
    assert "cutting 1 of 2" in packing.plot(view="slice").get_title()


def test_a_projection_has_the_outline_of_the_projected_vertices():
    from scipy.spatial import ConvexHull

    points = np.random.default_rng(1).normal(size=(12, 4))
    packing = mf.Packing(mf.Polytope.from_vertices(points, hull=True), [points.mean(axis=0)], 0.01)
    region = shadows.projection(packing, [3, 1]).region
    assert region.area == pytest.approx(ConvexHull(points[:, [3, 1]]).volume, rel=1e-4)


@pytest.mark.parametrize("view", ["projection", "slice"])
def test_high_dimension_needs_no_vertices(view):
    ax = grid(1, 30).plot(view=view, plane=(3, 29))
    assert "30-D" in ax.get_title()
    assert ax.get_ylabel() == "$x_{29}$"


@pytest.mark.parametrize("dim", [1, 2, 3, 4])
def test_balls_without_a_shape_are_left_out(dim):
    good = grid(1, dim)
    centers = np.array([0.5, math.nan, 1e308, 0.5, 0.5])[:, None] * np.ones(dim)
    mixed = mf.Packing(good.container, centers, [0.5, 0.1, 0.1, -1, math.inf])
    options = {"labels": True, "contacts": True}
    assert np.array_equal(pixels(mixed.plot(**options)), pixels(good.plot(**options)))


@pytest.mark.parametrize(
    ("dim", "options", "cause"),
    [
        (2, {"view": "slice"}, "3 or more dimensions"),
        (3, {"view": "top"}, "view must be"),
        (3, {"plane": (0, 3)}, "from 0 to 2"),
        (3, {"plane": (1, 1)}, "different"),
        (3, {"through": (0.5, 0.5, 0.5)}, "'slice'"),
        (3, {"view": "slice", "through": (2, 2, 2)}, "inside the container"),
        (3, {"view": "slice", "contacts": True}, "contacts"),
        (2, {"color": "nope"}, "colour"),
        (2, {"history": True}, "no history"),
        (2, {"ax": "best.png"}, "ax must be"),
    ],
)
def test_bad_options_are_refused_and_leave_no_figure(dim, options, cause):
    with pytest.raises(mf.InputError, match=cause):
        grid(1, dim).plot(**options)
    assert not pyplot.get_fignums()


@pytest.mark.parametrize(
    ("name", "magic"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_the_same_picture_is_the_same_file(tmp_path, name, magic):
    files = []
    for _ in range(2):
        save_picture(grid(2).plot(labels=True), tmp_path / name)
        files.append((tmp_path / name).read_bytes())
    assert files[0].startswith(magic)
    assert files[0] == files[1]
    assert b"/Type3" not in files[0]
    assert not pyplot.get_fignums()


@pytest.mark.parametrize(("side", "bitmap"), [(10, False), (150, True)])
def test_only_crowds_become_a_bitmap(tmp_path, side, bitmap):
    save_picture(grid(side).plot(), tmp_path / "a.svg")
    assert ("<image" in (tmp_path / "a.svg").read_text()) == bitmap


def test_a_picture_is_white_inside_and_dark_on_the_walls(kind):
    """At random points that are well clear of the walls, in the plane or a slice."""
    options = {"view": "slice"} if kind.dim > 2 else {}
    ax = mf.Packing(kind, np.empty((0, kind.dim)), []).plot(**options)
    frame = frame_of(kind)
    points = frame.compiled.sample(400, 0) * (np.arange(kind.dim) < 2)
    points = frame.to_user(points[frame.compiled.clearance(points) > 0.1], 0)[0]
    assert len(points) > 50
    assert np.all(colors_at(ax, points[:, :2]) == 255)
    image = pixels(ax)
    for loop in geometry_of(kind).section([0, 1], frame.origin).boundary:
        on_wall = ax.transData.transform(loop.split(0.3).corners).astype(int)
        assert all(image[y - 1 : y + 2, x - 1 : x + 2].min() < 120 for x, y in on_wall)


@pytest.mark.parametrize(
    ("container", "excluded", "outside"),
    [
        (KINDS["star with a hole"], (0.15, 0.15), (1.5, 0)),
        (KINDS["pierced ell"], (3, 0.3), (3, -0.08)),
        (mf.Polytope.box([6]).without([2], 1), (2.5, 0.1), (3.5, 0.1)),
        (mf.Ball(4).without([(0, 0.9, 0, 0)], 0.5), (0, 0.8), (0.4, 1)),
    ],
)
def test_holes_and_obstacles_are_grey_within_the_walls(container, excluded, outside):
    ax = mf.Packing(container, np.empty((0, container.dim)), []).plot()
    grey, white = colors_at(ax, [excluded, outside])
    assert 120 < grey.min() <= grey.max() < 240
    assert np.all(white == 255)


@pytest.mark.parametrize("azimuth", [0, 180])
def test_an_obstacle_hides_only_the_spheres_behind_it(azimuth):
    box = mf.Polytope.box([3, 2, 2]).without([(2.5, 1, 1)], 0.3)
    ax = mf.Packing(box, [(1, 1, 1)], 1).plot(color="red")
    ax.view_init(elev=0, azim=azimuth)
    pixels(ax)
    red, _, blue = colors_at(ax, [proj3d.proj_transform(1, 1, 1, ax.get_proj())[:2]])[0]
    assert (red > blue + 40) == (azimuth == 180)


def test_contacts_span_the_gaps_and_a_stray_has_none():
    ell = mf.Outline(ELL).without([(3, 0.5)], 0.5)
    centers = [(1, 0.5), (2, 0.5), (3, 3)]
    segments = contact_segments(mf.Packing(ell, centers, 0.4, spacing=0.2, margin=0.1))
    ends = sorted(sorted(each) for each in segments.round(9).tolist())
    assert ends == [
        [[1, 0], [1, 0.5]],
        [[1, 0.5], [2, 0.5]],
        [[2, 0], [2, 0.5]],
        [[2, 0.5], [2.5, 0.5]],
    ]
