"""How late a time limit and Ctrl-C act, where walls or balls are very many.

Each run has a process of its own and one worker. Making the container is not timed.
"""

import argparse
import os
import re
import signal
import threading
import time
from contextlib import suppress

import harness  # isort: split

import numpy as np
import shapely

import malfatti as mf

LIMIT = 2.0


def tiles(count):
    side = int(np.ceil(count**0.5))
    corners = 1.5 * np.column_stack(np.divmod(np.arange(count), side))
    return mf.Outline.from_shape(shapely.multipolygons(shapely.box(*corners.T, *corners.T + 1)))


def polygon(edges, as_outline=False):
    convex = mf.Polytope.regular_polygon(edges)
    return mf.Outline(convex.vertices) if as_outline else convex


def faceted_sphere(planes):
    normals = np.random.default_rng(0).normal(size=(planes, 3))
    return mf.Polytope(normals, np.linalg.norm(normals, axis=1))


def packing(container, k, objective="equal"):
    ratios = np.random.default_rng(0).lognormal(0, 0.4, k) if objective == "scale" else None
    problem = mf.Problem(container, k, objective, ratios=ratios)
    return lambda seconds: f"{mf.pack(problem, time_limit=seconds, workers=1).value:.6g}"


def counting(container, share):
    radius = share * container.inradius
    return lambda seconds: f"{mf.count(container, radius, time_limit=seconds, workers=1).count:,}"


def shrinking(container, **gaps):
    options = {"workers": 1, **gaps}
    return lambda seconds: (
        f"{mf.smallest(container, [1, 1, 1], time_limit=seconds, **options).scale:.6g}"
    )


def laying(k):
    cell, radius = mf.PeriodicBox([1] * 3), (0.58 / k / (4 / 3 * np.pi)) ** (1 / 3)

    def call(seconds):
        try:
            laid = mf.bed(cell, radius, density=0.58, time_limit=seconds, workers=1)
        except mf.PackingNotFound as late:
            laid = late.packing
        return f"{len(laid.radii):,}"

    return call


def jamming(k):
    cell = mf.PeriodicBox([1] * 3)
    return lambda seconds: f"{mf.jam(cell, k, time_limit=seconds, workers=1).density:.3g}"


def certifying(container, k, objective):
    start = mf.pack(mf.Problem(container, k, objective), time_limit=3)
    return lambda seconds: mf.certify(start, time_limit=seconds).reason.partition(":")[0]


CASES = {
    "pack 30,000, polygon of 10,000 planes": lambda: packing(polygon(10_000), 30_000),
    "pack 30,000, the same as an outline": lambda: packing(polygon(10_000, True), 30_000),
    "pack 30,000, 10,000 planes in space": lambda: packing(faceted_sphere(10_000), 30_000),
    "count, polygon of 100,000 planes": lambda: counting(polygon(100_000), 0.01),
    "count, 100,000 as an outline": lambda: counting(polygon(100_000, True), 0.01),
    "count, polygon of 1,000 planes": lambda: counting(polygon(1000), 0.00314),
    "count, 1,000 as an outline": lambda: counting(polygon(1000, True), 0.00314),
    "pack 20,000, as many separate squares": lambda: packing(tiles(20_000), 20_000),
    "smallest, 20,000 separate squares": lambda: shrinking(tiles(20_000)),
    "smallest, the same with a spacing": lambda: shrinking(tiles(20_000), spacing=0.1),
    **{
        f"pack 1,000,000, {objective}, n = {n}": lambda o=objective, n=n: packing(
            mf.Polytope.cube(n), 1_000_000, o
        )
        for objective, n in [("equal", 2), ("radii", 2), ("volume", 2), ("equal", 3), ("scale", 3)]
    },
    **{f"bed of {k:,} spheres": lambda k=k: laying(k) for k in (200_000, 1_000_000)},
    **{f"jam of {k:,} spheres": lambda k=k: jamming(k) for k in (20_000, 200_000, 1_000_000)},
    "certify 3,000 unpolished circles": lambda: certifying(mf.Polytope.cube(2), 3000, "radii"),
    "certify 2,000 equal circles in a disc": lambda: certifying(mf.Ball(2), 2000, "equal"),
}


def late_by(name, by_signal):
    call = CASES[name]()
    if by_signal:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(LIMIT, os.kill, (os.getpid(), signal.SIGINT)).start()
    began, answer = time.perf_counter(), None
    with suppress(KeyboardInterrupt):
        answer = call(100 * LIMIT if by_signal else LIMIT)
    late = time.perf_counter() - began - LIMIT
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return late, answer, harness.peak_megabytes()


def row(name):
    by_clock, answer, megabytes = harness.in_new_process(late_by, name, False)
    by_signal, _, more = harness.in_new_process(late_by, name, True)
    return name, f"{by_clock:+.2f}", f"{by_signal:+.2f}", f"{max(megabytes, more):,.0f}", answer


def piled_obstacles():
    centers = 0.5 + np.random.default_rng(0).uniform(-0.05, 0.05, (10_000, 2))
    container = mf.Polytope.cube(2).without(centers, 0.2)
    began = time.perf_counter()
    area = container.volume
    return f"{area:.9f}", time.perf_counter() - began, f"{harness.peak_megabytes():,.0f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="a pattern in the names of the cases")
    only = parser.parse_args().only
    harness.print_table(
        ["case", f"past a limit of {LIMIT:g} s", "after Ctrl-C", "peak memory (MB)", "answer"],
        (row(name) for name in CASES if re.search(only, name)),
    )
    if re.search(only, "piled"):
        header = ["area around 10,000 piled obstacles", "seconds", "peak memory (MB)"]
        harness.print_table(header, [harness.in_new_process(piled_obstacles)])


if __name__ == "__main__":
    main()
