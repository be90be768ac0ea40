"""Bond order, defects and pair correlation, judged by crystals and by freud."""

import math

import freud
import numpy as np
import pytest

import malfatti as mf

ROOT3 = math.sqrt(3)
# The sides of a cell, and the places in it.
CRYSTALS = {
    "square": ([1, 1], [(0, 0)]),
    "hexagonal": ([1, ROOT3], [(0, 0), (0.5, 0.5)]),
    "cubic": ([1, 1, 1], [(0, 0, 0)]),
    "bcc": ([2 / ROOT3] * 3, [(0, 0, 0), (0.5, 0.5, 0.5)]),
    "fcc": ([2**0.5] * 3, [(0, 0, 0), (0, 0.5, 0.5), (0.5, 0, 0.5), (0.5, 0.5, 0)]),
    "hcp": (
        [1, ROOT3, (8 / 3) ** 0.5],
        [(0, 0, 0), (0.5, 0.5, 0), (0.5, 1 / 6, 0.5), (0, 2 / 3, 0.5)],
    ),
}


def crystal(name, cells):
    sides, places = map(np.array, CRYSTALS[name])
    corners = np.indices([cells] * len(sides)).reshape(len(sides), -1).T
    centers = (corners[:, None] + places).reshape(-1, len(sides)) * sides
    return mf.Packing(mf.PeriodicBox(cells * sides), centers, 0.5)


def between_walls(packing):
    box = mf.Polytope.box(packing.centers.max(axis=0) + 1)
    return mf.Packing(box, packing.centers + 0.5, 0.5)


def shaken(name, cells, noise):
    """The packing, and the same for freud."""
    packing = crystal(name, cells)
    centers = np.random.default_rng(1).normal(packing.centers, noise)
    box = freud.Box.from_box(packing.container.sides)
    points = box.wrap(np.pad(centers, ((0, 0), (0, 3 - centers.shape[1]))))
    return mf.structure(mf.Packing(packing.container, centers, 0.3)), (box, points)


@pytest.mark.parametrize("cells", [1, 4])
@pytest.mark.parametrize(
    ("name", "contacts", "neighbours", "order"),
    [
        ("square", 4, 4, 0),
        ("hexagonal", 6, 6, 1),
        ("cubic", 6, 6, 0.353553),
        ("bcc", 8, 14, 0.510688),
        ("fcc", 12, 12, 0.574524),
        ("hcp", 12, 12, 0.484762),
    ],
)
def test_crystals_have_their_known_values(name, contacts, neighbours, order, cells):
    found = mf.structure(crystal(name, cells))
    assert (found.coordination, found.rattlers, found.symmetry) == (contacts, (), None)
    assert set(found.neighbour_counts) == {neighbours}
    assert [found.q6, *found.order] == pytest.approx([order] * (len(found.order) + 1), abs=1e-6)
    assert len(found.defects) == (len(found.order) if name == "square" else 0)


@pytest.mark.parametrize("noise", [0.18, 5])
def test_the_plane_agrees_with_freud(noise):
    found, system = shaken("hexagonal", 12, noise)
    neighbours = freud.locality.Voronoi().compute(system).nlist
    psi = freud.order.Hexatic(6).compute(system, neighbours).particle_order
    assert found.order == pytest.approx(abs(psi), abs=1e-3)
    assert found.q6 == pytest.approx(abs(psi.mean()), abs=1e-5)
    assert found.defects == tuple(np.flatnonzero(neighbours.neighbor_counts != 6))
    assert found.defects


@pytest.mark.parametrize("noise", [0.12, 5])
def test_space_agrees_with_freud(noise):
    found, system = shaken("fcc", 5, noise)
    nearest = {"num_neighbors": 12, "exclude_ii": True}
    judge = freud.order.Steinhardt(6).compute(system, nearest)
    assert found.order == pytest.approx(judge.particle_order, abs=1e-4)
    assert found.q6 == pytest.approx(judge.order, abs=1e-5)
    solid = freud.order.SolidLiquid(6, 0.7, 7).compute(system, nearest)
    assert found.defects == tuple(np.flatnonzero(solid.num_connections < 7))
    assert found.defects


@pytest.mark.parametrize("name", ["hexagonal", "fcc", "hcp"])
def test_a_wall_makes_no_defect(name):
    found = mf.structure(between_walls(crystal(name, 5)))
    assert found.defects == ()
    if name == "hexagonal":
        assert np.median(found.order[found.neighbour_counts < 6]) == pytest.approx(1)


def test_an_interstitial_between_walls_is_a_defect_with_its_neighbours():
    packing = between_walls(crystal("hexagonal", 6))
    extra = packing.centers[40] + (0.5, ROOT3 / 6)
    centers = np.vstack([packing.centers, extra])
    around = np.flatnonzero(np.linalg.norm(centers - extra, axis=1) < 0.6)
    found = mf.structure(mf.Packing(packing.container, centers, [0.5] * 72 + [0.07]))
    assert set(around) <= set(found.defects)
    assert np.linalg.norm(centers[list(found.defects)] - extra, axis=1).max() < 1.2


def test_balls_in_separate_parts_are_no_neighbours():
    rings = [[[(x, 0), (x + 1, 0), (x + 1, 1), (x, 1)]] for x in (0, 2)]
    islands = mf.Outline.from_shape({"type": "MultiPolygon", "coordinates": rings})
    found = mf.structure(mf.Packing(islands, [(0.5, 0.5), (2.5, 0.5)], 0.5))
    assert np.isnan(found.order).all()


@pytest.mark.parametrize("dim", [1, 4])
def test_order_is_refused_in_other_dimensions(dim):
    found = mf.structure(mf.Packing(mf.Polytope.cube(dim), [[0.5] * dim], 0.5))
    for name in ("order", "q6", "defects"):
        with pytest.raises(mf.InputError, match="2 and 3 dimensions"):
            getattr(found, name)
        assert found.to_dict()[name] is None


@pytest.mark.parametrize(("name", "cells"), [("hexagonal", 12), ("fcc", 5)])
def test_pair_correlation_agrees_with_freud(name, cells):
    found, system = shaken(name, cells, 0.1)
    judge = freud.density.RDF(30, 3).compute(system)
    distance, g = found.pair_correlation(reach=3, bins=30)
    assert distance == pytest.approx(judge.bin_centers, abs=1e-5)
    assert g == pytest.approx(judge.rdf, abs=5e-3)


def test_a_ball_is_correlated_with_its_own_images():
    _, g = mf.structure(crystal("square", 1)).pair_correlation(reach=1.6, bins=4)
    assert g * math.pi * np.diff(np.linspace(0, 1.6, 5) ** 2) == pytest.approx([0, 0, 4, 4])


@pytest.mark.parametrize("dim", [1, 2, 3, 4])
@pytest.mark.parametrize("kind", ["ball", "slab"])
def test_uniform_points_between_walls_are_uncorrelated(kind, dim):
    points = np.random.default_rng(dim).uniform(0, 7, (2_500, dim))
    container = mf.PeriodicBox([7] * dim, 0)
    if kind == "ball":
        container = mf.Ball(dim, 3.5, [3.5] * dim)
        points = points[np.linalg.norm(points - 3.5, axis=1) < 3.5]
    g = mf.structure(mf.Packing(container, points, 0.0)).pair_correlation(reach=5, bins=10).g
    assert g[2:] == pytest.approx(1, abs=0.06)


def test_pair_correlation_names_what_is_wrong():
    with pytest.raises(mf.InputError, match="needs two balls"):
        mf.structure(between_walls(crystal("square", 1))).pair_correlation()
    for options in ({"reach": 0}, {"reach": 1e9}, {"bins": 0}):
        with pytest.raises(mf.InputError, match=f"{next(iter(options))} must be"):
            mf.structure(crystal("square", 1)).pair_correlation(**options)
