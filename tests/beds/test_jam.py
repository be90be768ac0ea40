import threading

import numpy as np
import pytest
from scipy import stats

import malfatti as mf
from cases import KINDS, PERIODIC, assert_strictly_feasible
from malfatti.support.cancellation import cancelled_by

CUBE = mf.PeriodicBox([1, 1, 1])
EVERY = KINDS | PERIODIC


@pytest.mark.parametrize("container", EVERY.values(), ids=EVERY)
def test_ends_at_a_kkt_point_in_every_container(container):
    ratios, gap = np.linspace(1, 1.5, 20), container.inradius / 100
    result = mf.jam(container, ratios, spacing=gap, margin=gap)
    assert result.radii == pytest.approx(ratios * result.value)
    assert (result.stop, result.point) == ("converged", "stationary")
    assert_strictly_feasible(result)


def test_equal_spheres_are_isostatic_after_refine():
    jammed = mf.jam(CUBE, 500)
    assert 0.635 < jammed.density < 0.65  # Baranau and Tallarek (2014)
    result = mf.refine(jammed.problem, jammed.centers, jammed.radii)
    assert result.point == "stationary"
    assert result.value == pytest.approx(jammed.value, rel=1e-4)
    found = mf.structure(result, gap=1e-10)
    held = 500 - len(found.rattlers)
    assert len(found.contacts) == 3 * (held - 1) + 1  # one for each freedom, and for the size
    assert held > 475
    assert found.q6 < 0.08


@pytest.mark.parametrize(
    ("dim", "ratios", "density"),
    [
        (2, np.repeat([1, 1.4], 150), 0.843),  # Meer and others (2024)
        (3, stats.lognorm(0.3), 0.672),  # by the method of Farr and Groot (2009)
        (4, None, 0.46),  # Skoge and others (2006)
    ],
    ids=["bidisperse discs", "lognormal spheres", "4-D"],
)
def test_published_densities(dim, ratios, density):
    result = mf.jam(mf.PeriodicBox([1] * dim), ratios, k=300)
    assert result.density == pytest.approx(density, abs=0.015)
    assert mf.structure(result).coordination == pytest.approx(2 * dim, abs=0.1)


def test_slow_compression_is_denser():
    square, ratios = mf.PeriodicBox([1, 1]), np.repeat([1, 1.4], 60)
    fast, slow = (
        np.mean([mf.jam(square, ratios, slowness=each, seed=seed).density for seed in range(6)])
        for each in (0, 30)
    )
    assert slow > fast + 0.002


def test_all_parts_of_a_container_jam():
    squares = [[[(x, 0), (x + 1, 0), (x + 1, 1), (x, 1)]] for x in (0, 2, 4)]
    islands = mf.Outline.from_shape({"type": "MultiPolygon", "coordinates": squares})
    # Random counts would differ by about 12.
    counts = np.bincount(mf.jam(islands, np.repeat([1, 1.3], 75)).centers[:, 0].astype(int) // 2)
    assert np.ptp(counts) <= 7


def test_a_seed_fixes_the_bits():
    one, two, other = (mf.jam(CUBE, 60, seed=s, workers=w) for s, w in [(1, 1), (1, 3), (2, 1)])
    assert np.array_equal(one.centers, two.centers)
    assert one.value != other.value


def test_a_stop_leaves_a_feasible_packing():
    stopped = threading.Event()
    stopped.set()
    with cancelled_by(stopped):  # It would otherwise cool for days.
        interrupted = mf.jam(CUBE, 100, slowness=1e8)
    late = mf.jam(CUBE, 100, slowness=1e8, time_limit=0.05)
    assert (interrupted.stop, late.stop) == ("interrupted", "time_limit")
    assert_strictly_feasible(interrupted)
    assert_strictly_feasible(late)


@pytest.mark.parametrize(
    ("ratios", "k", "cause"),
    [
        (None, None, "number of balls"),
        (stats.lognorm(0.3), None, "number of balls"),
        (0.5, None, "number of balls must be an integer"),
        (5, 5, "once"),
        ([1, 2], 3, "length k = 3"),
        ([1, -2], None, "positive"),
    ],
)
def test_bad_input(ratios, k, cause):
    with pytest.raises(mf.InputError, match=cause):
        mf.jam(CUBE, ratios, k=k)
