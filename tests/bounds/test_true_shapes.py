"""No claim may contradict a packing that fits the shape as it was drawn, before any flattening."""

import math
from pathlib import Path

import numpy as np
import pytest

import malfatti as mf

SAMPLES = np.linspace(0, math.tau, 20_001)
SLOT = '<rect width="20" height="10" rx="5"/>'


@pytest.fixture
def read(write):
    def read(body, **options):
        svg = f'<svg xmlns="http://www.w3.org/2000/svg"><g transform="scale(1,-1)">{body}</g></svg>'
        return mf.read_container(write("a.svg", svg), **options)

    return read


def slot(rng):
    """A row of circles that fills it exactly."""
    k, r = int(rng.integers(1, 6)), rng.uniform(1, 9)
    body = f'<rect width="{2 * r * k + 1e-9 * r}" height="{2 * r}" rx="{r}"/>'
    return body, [(r + 2 * r * i, r) for i in range(k)], r


def oval(rng):
    a, b, turn = rng.uniform(11, 40), rng.uniform(3, 10), rng.uniform(0, 180)
    return f'<ellipse rx="{a}" ry="{b}" transform="rotate({turn})"/>', [(0, 0)], b


def oval_with_two(rng):
    """Two circles touch at the centre, and each touches the ellipse twice."""
    b = rng.uniform(3, 10)
    a = b * rng.uniform(1.5, 3)
    r = b * math.sqrt(1 - (b / a) ** 2)
    rim = np.column_stack([a * np.cos(SAMPLES), b * np.sin(SAMPLES)])
    assert np.hypot(*(rim - (r, 0)).T).min() == pytest.approx(r, rel=1e-6)
    return f'<ellipse rx="{a}" ry="{b}"/>', [(-r, 0), (r, 0)], r


def between_holes(rng):
    """Four elliptic holes point at the one large circle, and two of them touch the walls."""
    r, b = rng.uniform(9, 11), rng.uniform(3.5, 4.5)
    a = (15 - r) / 2
    holes = "".join(
        f'<ellipse cx="{r + a}" rx="{a}" ry="{b}" transform="rotate({turn})"/>'
        for turn in (0, 90, 180, 270)
    )
    return f'<path d="M-15 -15.5H15V15.5H-15Z" fill="none" stroke="black"/>{holes}', [(0, 0)], r


def in_an_island(rng):
    """A disc that is one of several parts is flattened too. Seven circles fill it."""
    r = rng.uniform(1, 5)
    ring = [(2 * r * math.cos(t), 2 * r * math.sin(t)) for t in np.arange(6) * math.pi / 3]
    return f'<circle r="{3 * r}"/><circle cx="{5 * r}" r="{r / 9}"/>', [(0, 0), *ring], r


def assert_no_claim_against(container, k, radius):
    radius *= 1 - 1e-12
    assert mf.upper_bound(mf.Problem(container, k, "equal")).value >= radius
    assert mf.upper_bound(mf.Problem(container, k, "radii")).value >= k * radius
    assert mf.upper_bound(mf.Problem(container, k)).value >= k * math.pi * radius**2
    assert mf.count(container, radius, iterations=1).upper >= k
    assert not mf.fit(container, [radius] * k, iterations=1).impossible


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("plant", [slot, oval, oval_with_two, between_holes, in_an_island])
def test_a_planted_packing_meets_no_claim_against_it(read, tmp_path, plant, seed):
    rng = np.random.default_rng(seed)
    body, centers, radius = plant(rng)
    container = read(body, tolerance=radius * 10 ** rng.uniform(-3, -1.5))
    assert not mf.verify(container, centers, [radius] * len(centers)).ok  # or it is no test
    assert_no_claim_against(container, len(centers), radius)
    assert mf.smallest(container, [radius] * len(centers), iterations=1).lower <= 1

    saved = tmp_path / ("a.json", "a.npz")[seed % 2]
    mf.Packing(container, centers, [radius / 2] * len(centers)).save(saved)
    assert_no_claim_against(mf.read_packing(saved).container, len(centers), radius)


@pytest.mark.parametrize("seed", range(3))
def test_obstacles_may_overlap_a_flattened_wall_and_each_other(read, seed):
    rng = np.random.default_rng(seed)
    body, centers, radius = oval(rng)
    turns, sizes = rng.uniform(0, math.tau, 12), rng.uniform(1, 6, 12)
    places = (radius + sizes)[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    container = read(body, tolerance=radius / 100).without(places, sizes)
    assert_no_claim_against(container, len(centers), radius)


def test_bounds_stay_sharp_beside_flattened_curves(read):
    assert mf.count(read(SLOT), 5.01).answer == "No circle of that size fits; that is proven."
    assert mf.count(read(SLOT), 4.99, iterations=20).count == 2


def test_the_search_claims_no_bound_of_the_polygon(read):
    island = read('<circle r="3"/><circle cx="5" r="1"/>', tolerance=0.01)
    assert mf.pack(mf.Problem(island, 1, "equal"), iterations=3).stop != "bound"
    assert mf.pack(mf.Problem(island, 1, "equal", max_radius=1), iterations=3).stop == "bound"


def test_a_fail_at_a_flattened_curve_says_so(read):
    near, far = (mf.verify(read(SLOT), [(x, 5)], [5]).violations[0] for x in (5, 4))
    assert "--tolerance" in str(near)
    assert "--tolerance" not in str(far)


@pytest.mark.parametrize("name", ["version_3.json", "version_3.npz"])
def test_files_of_version_3_keep_the_true_shape(name):
    """They hold one circle of radius 4 in the slot, flattened with a tolerance of 0.5."""
    packing = mf.read_packing(Path(__file__).parents[1] / "io" / "fixtures" / name)
    assert (packing.centers.tolist(), packing.radii.tolist()) == ([[10, 5]], [4])
    assert_no_claim_against(packing.container, 2, 5)


def test_a_store_of_version_2_resumes_with_the_true_shape(read, tmp_path):
    flattened, store = read(SLOT, tolerance=0.5), tmp_path / "runs.sqlite"
    for container in (mf.Outline(flattened.rings[0]), flattened):
        done = mf.study(container, [2], "equal", seeds=1, iterations=3, store=store, workers=1)
    assert (done.computed, done.resumed) == (0, 1)
