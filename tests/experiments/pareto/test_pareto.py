import csv
import itertools
import json

import moocore
import numpy as np
import pytest

import malfatti as mf
from cases import TETRAHEDRON, TRIANGLE_1, assert_strictly_feasible
from experiment_tools import bits, press_ctrl_c
from malfatti.experiments.pareto import ray_search as module

T1 = mf.Polytope.from_vertices(TRIANGLE_1)


@pytest.fixture(scope="module")
def front():
    return mf.pareto_front(T1, 3)


def assert_is_a_front(front):
    assert moocore.is_nondominated(front.volumes, maximise=True).all()
    assert np.all(np.diff(front.volumes, axis=1) <= 0)
    for packing, volumes in zip(front.packings, front.volumes, strict=True):
        assert_strictly_feasible(packing)
        assert packing.volume == pytest.approx(volumes.sum())


def test_two_circles_in_the_square_follow_the_exact_front():
    front = mf.pareto_front(mf.Polytope.cube(2), 2, points=40)
    radii = np.array([packing.radii for packing in front.packings])
    assert len(radii) == 40
    assert radii.sum(axis=1) == pytest.approx(2 - np.sqrt(2), abs=1e-9)
    assert radii[[0, -1], 0] == pytest.approx([0.5, 1 - np.sqrt(0.5)], abs=1e-9)
    steps = -np.diff(radii[:, 0])
    assert steps.max() < 3 * steps.mean()
    assert front.supported.tolist() == [True] + [False] * 39


def test_the_first_triangle(front):
    assert len(front.packings) == 200
    assert_is_a_front(front)
    relabelled = front.volumes[:, list(itertools.permutations(range(3)))].reshape(-1, 3)
    measured = moocore.hypervolume(relabelled, ref=[0, 0, 0], maximise=True)
    assert front.hypervolume_exact
    assert front.hypervolume == pytest.approx(measured)
    assert front.hypervolume >= 240_000
    assert front.volumes[front.supported].sum(axis=1) == pytest.approx([134.5504197])


def test_no_ball_is_left_loose(front):
    for packing in front.packings:
        problem = mf.Problem(T1, 3, min_radius=packing.radii * (1 - 1e-10))
        assert mf.refine(problem, packing.centers, packing.radii).volume < packing.volume * 1.00001


def test_the_bits_do_not_depend_on_the_workers():
    one, three = (mf.pareto_front(T1, 4, points=25, seed=5, workers=n) for n in (1, 3))
    assert bits(one.packings) == bits(three.packings)


def test_units_do_not_matter():
    unit, small = (mf.pareto_front(mf.Polytope.box([s, s]), 2, points=30) for s in (1, 1e-7))
    assert small.hypervolume == pytest.approx(unit.hypervolume * 1e-28, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("container", "k"),
    [
        (mf.Polytope.box([6]), 3),
        (mf.Polytope.from_vertices(TETRAHEDRON), 4),
        (mf.Polytope.cube(6), 3),
        (T1, 15),
    ],
)
def test_any_k_and_n(container, k):
    front = mf.pareto_front(container, k, points=8, iterations=10)
    assert front.volumes.shape == (8, k)
    assert_is_a_front(front)
    assert ("estimate" in repr(front)) == (k == 15) == (not front.hypervolume_exact)


@pytest.mark.parametrize(("sides", "k"), [([1, 1], 1), ([10, 1], 3)])
def test_without_conflict_the_front_is_one_packing(sides, k):
    front = mf.pareto_front(mf.Polytope.box(sides), k)
    assert front.volumes == pytest.approx(np.full((1, k), np.pi / 4))
    assert front.hypervolume == pytest.approx((np.pi / 4) ** k)


def test_ctrl_c_returns_the_front_so_far(monkeypatch):
    press_ctrl_c(monkeypatch, module, at_search=20)
    front = mf.pareto_front(T1, 3, workers=1)
    assert front.interrupted
    assert 2 < len(front.packings) < 20
    assert_is_a_front(front)


def test_exports_keep_every_bit(front, tmp_path):
    front.to_json(tmp_path / "front.json")
    document = json.loads((tmp_path / "front.json").read_text())
    assert (document["format"], document["version"]) == ("malfatti-front", 1)
    container = mf.Polytope(**document["container"])
    packings = [mf.Packing(container, **each) for each in document["packings"]]
    assert bits(packings) == bits(front.packings)

    front.to_csv(tmp_path / "front.csv")
    lines = list(csv.DictReader((tmp_path / "front.csv").read_text().splitlines()))
    assert [float(line["volume_3"]) for line in lines] == front.volumes[:, 2].tolist()
    assert float(lines[7]["center_3_2"]) == front.packings[7].centers[2, 1]


@pytest.mark.parametrize("options", [{"points": 0}, {"points": 10**9}, {"iterations": 0}])
def test_bad_options_are_named(options):
    with pytest.raises(mf.InputError, match=next(iter(options))):
        mf.pareto_front(T1, 3, **options)
