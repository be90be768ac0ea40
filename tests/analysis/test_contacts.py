"""Contacts and rattlers, judged by brute force, by linear algebra and by `certify`."""

import itertools
import json
import math

import numpy as np
import pytest

import malfatti as mf
from cases import ELL, KINDS
from malfatti.analysis.rattlers import _can_carry
from malfatti.containers.container import frame_of

SQUARE = mf.Polytope.cube(2)


def bare(result):
    """As if from a file, without multipliers."""
    gaps = {"spacing": result.spacing, "margin": result.margin}
    return mf.Packing(result.container, result.centers, result.radii, **gaps)


def rows(contacts):
    return {(str(row.kind), int(row.ball), int(row.other)) for row in contacts}


@pytest.mark.parametrize("sides", [[1.0], [0.6, 1.5], [1, 0.7, 1.2], [1, 1, 1, 1]])
def test_periodic_contacts_are_those_of_all_images_of_unwrapped_centres(sides):
    random, dim = np.random.default_rng(len(sides)), len(sides)
    centers, radii = random.uniform(-1, 2, (4, dim)) * sides, np.array([0.5, 0.4, 0.3, 0.1])
    expected = {
        (i, j, image)
        for image in itertools.product(range(-4, 5), repeat=dim)
        for i, j in itertools.combinations_with_replacement(range(4), 2)
        if (i < j or image > (0,) * dim)
        and math.dist(centers[i], centers[j] + np.multiply(image, sides))
        <= 1.01 * (radii[i] + radii[j])
    }
    found = mf.structure(mf.Packing(mf.PeriodicBox(sides), centers, radii), 0.01).contacts
    listed = [(row.ball, row.other, tuple(row.image)) for row in found]
    listed = [(i, j, max(m, tuple(-x for x in m)) if i == j else m) for i, j, m in listed]
    assert sorted(listed) == sorted(expected)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_the_gap_is_a_share_of_the_radii_beyond_spacing_and_margin(scale):
    centers, radii = np.array([[1.5 + 1e-3], [7.501 + 4 * 3e-3]]), np.array([1, 3])
    box = mf.Polytope.box([20 * scale])
    packing = mf.Packing(box, centers * scale, radii * scale, spacing=2 * scale, margin=scale / 2)
    kinds = [mf.structure(packing, gap).contacts.kind.tolist() for gap in (9e-4, 29e-4, 31e-4)]
    assert kinds == [[], ["wall"], ["wall", "pair"]]


@pytest.mark.parametrize("name", ["triangle", "drum", "4-ball", "pierced disc", "islands"])
def test_every_contact_with_force_is_found_under_the_same_numbers(name):
    problem = mf.Problem(KINDS[name], 6, "equal", spacing=0.01, margin=0.005)
    result = mf.pack(problem, iterations=2, workers=1)
    found = mf.structure(bare(result))
    assert rows(result.contacts) <= rows(found.contacts)
    assert found.rattlers == mf.structure(result).rattlers


def test_a_corner_between_two_edges_is_one_contact():
    corner = next(
        c for c in ELL if all(min(x) < c[i] < max(x) for i, x in enumerate(np.transpose(ELL)))
    )
    packing = mf.Packing(mf.Outline(ELL), [np.subtract(corner, 0.1)], math.hypot(0.1, 0.1))
    assert len(mf.structure(packing).contacts) == 1


@pytest.mark.parametrize("container", [SQUARE, mf.Ball(2), mf.Polytope.cube(3)], ids=repr)
def test_rattlers_are_those_of_certify(container):
    loose = 0
    for k in (7, 8, 13, 19):
        for objective, options in [
            ("equal", {}),
            ("scale", {"ratios": np.linspace(1, 2, k)}),
            ("volume", {"max_radius": 0.23}),
        ]:
            problem = mf.Problem(container, k, objective, **options)
            result = mf.pack(problem, iterations=2, seed=k, workers=1)
            if (certificate := mf.certify(result)).certified:
                assert mf.structure(result).rattlers == certificate.rattlers
                assert mf.structure(bare(result)).rattlers == certificate.rattlers
                loose += bool(certificate.rattlers)
    assert loose >= 3


def test_balls_that_their_radius_bound_holds_back_rattle_although_they_touch():
    problem = mf.Problem(mf.Polytope.cube(3), 7, "volume", max_radius=0.25)
    result = mf.pack(problem, iterations=2, seed=7, workers=1)
    assert mf.structure(result).rattlers == mf.certify(result).rattlers


@pytest.mark.parametrize(("dim", "contacts"), [(2, 4), (3, 4), (3, 6), (4, 6)])
@pytest.mark.parametrize("flatness", [1, 0.02])
def test_a_ball_is_held_if_its_normals_surround_it(dim, contacts, flatness):
    normals = np.random.default_rng(0).normal(size=(500, contacts, dim))
    normals[:, 1:, 0] *= flatness
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    held = np.zeros(500, dtype=bool)
    for first, *others in itertools.combinations(range(contacts), dim + 1):
        forces = np.linalg.solve(normals[:, others].mT, -normals[:, first, :, None])
        held |= (forces > 0).all(axis=(1, 2))
    assert np.array_equal(_can_carry(normals, 1e-6), np.repeat(held[:, None], contacts, axis=1))


def test_a_straight_chain_is_held_but_not_a_bent_one_nor_what_leans_on_it():
    box, chain = mf.Polytope.box([6, 9]), [(1, 3), (3, 3), (5, 3), (3, 5)]
    found = mf.structure(mf.Packing(box, chain, 1))
    assert (found.rattlers, found.contact_counts.tolist()) == ((3,), [2, 2, 2, 0])
    bent = [(1, 3), (3, 3.001), (5, 3)]
    found = mf.structure(mf.Packing(box, bent, 1))
    assert (len(found.contacts), found.rattlers, found.coordination) == (4, (0, 1, 2), 0)


def test_a_jam_that_lacks_a_ball_keeps_its_backbone():
    problem = mf.Problem(mf.PeriodicBox([1, 1, 1]), 60, "equal")
    jammed = mf.refine(problem, np.random.default_rng(0).random((60, 3)), 0.1)
    whole = mf.structure(bare(jammed))
    others = np.delete(np.arange(60), np.argmax(whole.contact_counts == 4))
    found = mf.structure(mf.Packing(problem.container, jammed.centers[others], jammed.value))
    assert (whole.rattlers_by_count, found.rattlers_by_count) == (False, True)
    assert len(found.rattlers) < 15
    assert set(found.contact_counts) & {1, 2, 3} == set()


@pytest.mark.parametrize("container", [mf.Ball(3), mf.Cylinder(1, 9)], ids=repr)
def test_a_ball_that_fills_a_round_wall_is_held(container):
    center = [1e-9, 0, 4 * isinstance(container, mf.Cylinder)]
    assert mf.structure(mf.Packing(container, [center], 1 - 2e-9)).rattlers == ()
    assert mf.structure(mf.Packing(container, [np.add(center, [0.1, 0, 0])], 0.9)).rattlers == (0,)


@pytest.mark.parametrize("dim", [1, 2, 3, 5])
def test_one_ball_that_meets_itself(dim):
    found = mf.structure(mf.Packing(mf.PeriodicBox([2] * dim), [[7.3] * dim], 1))
    assert (len(found.contacts), found.rattlers, found.coordination) == (dim, (), 2 * dim)


@pytest.mark.parametrize(
    ("container", "free"),
    [(SQUARE, 0), (mf.Ball(2), 1), (mf.Ball(3), 3), (mf.PeriodicBox([1, 1, 1]), 3)],
    ids=repr,
)
def test_a_jam_of_unlike_balls_is_isostatic(container, free):
    problem = mf.Problem(container, 20, "scale", ratios=np.linspace(1, 1.4, 20))
    found = mf.structure(bare(mf.pack(problem, iterations=1, workers=1)), 1e-9)
    held = 20 - len(found.rattlers)
    assert found.backbone_contacts == found.isostatic == container.dim * held + 1 - free


@pytest.mark.parametrize("k", [0, 1, 2])
@pytest.mark.parametrize(
    "container",
    [*KINDS.values(), mf.Polytope.box([3]), *(mf.PeriodicBox([1] * n, 0) for n in (1, 2, 3, 4))],
    ids=repr,
)
def test_a_few_coinciding_points_in_any_container(container, k):
    found = mf.structure(mf.Packing(container, np.tile(frame_of(container).origin, (k, 1)), 0.0))
    fields = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert (fields["k"], fields["pair_contacts"]) == (k, k // 2)
    assert repr(found).startswith(f"Structure of {k} ")


def test_bad_input_is_named():
    packing = mf.Packing(SQUARE, [(0.5, 0.5)], 0.1)
    for gap in (-1, 2, math.nan, "wide"):
        with pytest.raises(mf.InputError, match="gap must be"):
            mf.structure(packing, gap)
    with pytest.raises(mf.InputError, match="must be a Packing"):
        mf.structure(SQUARE)
    for center, radius in [(math.nan, 0.1), (0.5, -1), (0.5, math.inf), (1e200, 0)]:
        with pytest.raises(mf.InputError, match="ball 1 "):
            mf.structure(mf.Packing(SQUARE, [(0.5, 0.5), (center, 0.5)], [0.1, radius]))
