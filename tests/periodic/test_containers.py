"""Periodic containers, and the pairs that reach through their faces."""

import itertools
import math
import pickle

import numpy as np
import pytest

import malfatti as mf
from cases import PERIODIC
from malfatti.containers.container import periods_of


def test_measures():
    slab = mf.PeriodicBox([4, 6, 1], axes="xy")
    assert (slab.dim, slab.axes, slab.sides.tolist()) == (3, (0, 1), [4, 6, 1])
    assert (slab.volume, slab.inradius) == (pytest.approx(24), 0.5)
    tube = mf.Cylinder(2, 3, periodic=True)
    assert (tube.radius, tube.height, tube.periodic, tube.inradius) == (2, 3, True, 1.5)
    assert tube.volume == pytest.approx(12 * math.pi)


def test_which_axes_wrap_is_part_of_a_container():
    boxes = [mf.PeriodicBox([1, 2], axes) for axes in (None, "x", 1)]
    others = [mf.Polytope.box([1, 2]), mf.Cylinder(1, 2), mf.Cylinder(1, 2, periodic=True)]
    assert len({*boxes, *others}) == 6
    assert mf.PeriodicBox([1, 2], [1, "x"]) == boxes[0]


@pytest.mark.parametrize("container", PERIODIC.values(), ids=PERIODIC)
def test_repr_and_pickle_give_it_back(container):
    mf.greedy(mf.Problem(container, 2))  # which leaves compiled objects behind
    assert eval(repr(container), vars(mf)) == pickle.loads(pickle.dumps(container)) == container


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: mf.PeriodicBox([1, 0]), "sides must be positive"),
        (lambda: mf.PeriodicBox([1] * 9), "limit of 8"),
        (lambda: mf.PeriodicBox([1, 1], "z"), "x, y or the number"),
        (lambda: mf.PeriodicBox([1, 1], [2]), "axes must be at most"),
        (lambda: mf.PeriodicBox([1, 1], [True, False]), "axes must be an integer"),
        (lambda: mf.PeriodicBox([1, 1], []), "Polytope.box"),
        (lambda: mf.PeriodicBox([1, 1], "xx"), "named once"),
        (lambda: mf.Cylinder(1, 1, "z"), "True or False"),
        (lambda: mf.PeriodicBox([1, 1]).without([0, 0], 0.1), "without does not support"),
        (lambda: mf.Ball(2) & mf.PeriodicBox([1, 1]), "& does not support a periodic"),
        (lambda: mf.Problem(mf.PeriodicBox([1, 4], "x"), 1, margin=2), "margin must be less"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(mf.InputError, match=cause):
        make()


# These counts and sizes take the scan, the grid and the tree; the largest reach several cells.
@pytest.mark.parametrize(("k", "reach"), [(1, 1.3), (6, 0.9), (60, 0.2), (400, 0.06)])
@pytest.mark.parametrize("spread", [0.1, 0.9])
@pytest.mark.parametrize("name", ["ring", "torus", "strip", "3-torus", "slab", "tube", "4-torus"])
def test_near_pairs_are_those_of_all_images(name, k, reach, spread):
    container, rng = PERIODIC[name], np.random.default_rng(k)
    periods = periods_of(container)
    size = periods.shortest
    centers = rng.uniform(0, 1, (k, container.dim)) * np.where(periods.sides, periods.sides, size)
    radii = size * reach * (1 - spread * rng.random(k) ** 0.2)
    expected, most = set(), math.ceil(2 * reach)
    moves = [range(-most, most + 1) if side else [0] for side in periods.sides]
    for image in itertools.product(*moves):
        apart = np.linalg.norm(centers + image * periods.sides - centers[:, None], axis=2)
        for i, j in np.argwhere(np.triu(apart <= radii + radii[:, None])).tolist():
            if i < j or image[::-1] > (0,) * len(image):
                expected.add((i, j, *image))
    # Centres outside the cell meet the same balls, by other images.
    turns = rng.integers(-1, 2, centers.shape) * (periods.sides > 0)
    first, second, images = periods.near_pairs(centers + turns * periods.sides, radii)
    found = np.column_stack([first, second, images + turns[second] - turns[first]]).tolist()
    assert sorted(map(tuple, found)) == sorted(expected)
