"""`save` and `load`: our own JSON."""

import copy
import json
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import malfatti as mf
from cases import PENTAGON, TETRAHEDRON, TRIANGLE_2, assert_strictly_feasible

# Never write these again: they stand for the files that users hold.
VERSION_1 = Path(__file__).parent.parent / "io" / "fixtures" / "version_1.json"
VERSION_1_NPZ = VERSION_1.with_suffix(".npz")


def bits(owner, *names):
    return [np.asarray(getattr(owner, name)).tobytes() for name in names]


def test_version_1_loads():
    result = mf.load(VERSION_1)
    assert isinstance(result, mf.Result)
    assert result.container == mf.Polytope.from_vertices(TRIANGLE_2)
    assert (result.seed, result.package_version, result.point) == (7, "0.1.0", "stationary")
    assert result.problem.weights.tolist() == [0.5, 0.1, 0.4]
    assert result.problem.max_radius.tolist() == [1, 1, 0.5]
    assert result.value == pytest.approx(np.pi * result.radii**2 @ [0.5, 0.1, 0.4], rel=1e-14)
    assert result.radii.tolist() == json.loads(VERSION_1.read_text())["radii"]
    assert set(result.contacts.kind) == {"wall", "pair", "max_radius"}
    assert_strictly_feasible(result)


def test_version_1_of_the_npz_export_is_read_in_its_own_frame():
    result = mf.load(VERSION_1)
    packing = mf.read_packing(VERSION_1_NPZ, mf.read_polytope(VERSION_1_NPZ))
    assert packing.container == result.container
    assert packing.centers == pytest.approx(result.centers, abs=1e-14)
    assert packing.radii == pytest.approx(result.radii, abs=1e-13)


@pytest.mark.parametrize(
    "problem",
    [
        mf.Problem(mf.Polytope.box([6]), 3, "equal"),
        mf.Problem(mf.Polytope.from_vertices(PENTAGON), 3, "radii", min_radius=[0.1, 0, 0]),
        mf.Problem(mf.Polytope.from_vertices(TETRAHEDRON), 2, "scale", ratios=[1, 1 / 3]),
        mf.Problem(mf.Polytope.simplex(4), 2, weights=[0.1, 0.7], max_radius=0.1),
        mf.Problem(mf.Polytope.regular_polygon(7), 1),
        mf.Problem(mf.Polytope([[-1e-10, 0], [0, -1e16], [1, 3], [0, 0]], [0, 0, 1e-7, 1]), 2),
    ],
    ids=repr,
)
def test_a_result_comes_back_bit_for_bit(tmp_path, problem):
    result = mf.pack(problem, seed=2**63 - 1, iterations=3, workers=1)
    result.save(tmp_path / "first.json")
    loaded = mf.load(tmp_path / "first.json")
    names = "centers radii value stop point kkt_residual contacts seed elapsed iterations history"
    assert bits(loaded, *names.split()) == bits(result, *names.split())
    names = "k objective weights ratios min_radius max_radius"
    assert bits(loaded.problem, *names.split()) == bits(problem, *names.split())
    names = "A b inradius vertices volume"
    assert bits(loaded.container, *names.split()) == bits(problem.container, *names.split())
    assert loaded.package_version == mf.__version__
    loaded.save(tmp_path / "second.json")
    assert (tmp_path / "second.json").read_bytes() == (tmp_path / "first.json").read_bytes()


@pytest.mark.parametrize("k", [0, 1, 30])
def test_a_plain_packing_comes_back_through_every_reader(tmp_path, k):
    rng = np.random.default_rng(k)
    cube, path = mf.Polytope.cube(3), tmp_path / "packing.JSON"
    packing = mf.Packing(cube, rng.random((k, 3)), 10 ** rng.uniform(-320, -5, k))
    packing.save(path)
    assert mf.read_polytope(path) == cube
    for loaded in mf.load(path), mf.read_packing(path, cube):
        assert type(loaded) is mf.Packing
        assert bits(loaded, "centers", "radii") == bits(packing, "centers", "radii")


def test_the_file_is_strict_json_even_with_an_infinite_residual(tmp_path):
    path = tmp_path / "result.json"
    replace(mf.load(VERSION_1), kkt_residual=np.inf).save(path)
    assert json.loads(path.read_text(), parse_constant=pytest.fail)["kkt_residual"] == "inf"
    assert mf.load(path).kkt_residual == np.inf


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"version": 4, "package_version": "9.1"}, r"version 4 \(written by malfatti 9.1\).*newer"),
        ({"format": "other"}, "not a packing saved by malfatti.*read_packing"),
        ({"radii": [1, 2]}, r"radii must have shape \(3,\)"),
        ({"stop": "tired"}, "stop must be one of converged"),
        ({"container": {"A": [[1, 0]]}}, "the field 'b' is missing"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused(write, changes, cause):
    path = write("result.json", json.dumps(json.loads(VERSION_1.read_text()) | changes))
    with pytest.raises(mf.InputError, match=f"result.json: .*{cause}"):
        mf.load(path)


def test_a_newer_npz_export_is_refused(tmp_path):
    with np.load(VERSION_1_NPZ) as arrays:
        np.savez(tmp_path / "new.npz", **(dict(arrays) | {"malfatti_format": 4}))
    with pytest.raises(mf.InputError, match="version 4 is newer"):
        mf.read_packing(tmp_path / "new.npz", mf.Polytope.cube(2))


def test_the_walls_decide_if_the_vertices_disagree(write):
    document = json.loads(VERSION_1.read_text())
    document["container"]["from_vertices"][0] = [-5, -5]
    loaded = mf.load(write("result.json", json.dumps(document)))
    assert loaded.container.volume == pytest.approx(7)


def test_damaged_bytes_give_a_packing_or_a_message(check_damaged):
    check_damaged(mf.load, "result.json", VERSION_1.read_bytes())


def test_damaged_fields_give_a_packing_or_a_message(write):
    rng = random.Random(0)
    original = json.loads(VERSION_1.read_text())
    oddities = [None, True, -1, 0.5, 1e308, 10**400, "x", "nan", [], [[]], [1, [2]], {}, {"a": 1}]
    messages = []
    for _ in range(300):
        document = holder = copy.deepcopy(original)
        key = rng.choice(list(holder))
        while isinstance(holder[key], dict | list) and rng.random() < 0.7:
            holder = holder[key]
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = rng.choice(oddities)
        path = write("result.json", json.dumps(document))
        try:
            repr(mf.load(path))
        except mf.InputError as error:
            messages.append(str(error))
    assert len(messages) > 150
    assert all(message.startswith(f"{path}: ") for message in messages)
