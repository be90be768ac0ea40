"""Against circlify, packcircles and diskpack, on the jobs that they do. Needs `malfatti[bench]`.

Each peer gets its best setting. packcircles depends on the order of the radii, so it gets the best
of several; diskpack gets no padding, and the best of its modes. Its time is that of the best alone.
"""

import argparse
import time

import harness  # isort: split

import circlify
import diskpack
import numpy as np
import packcircles

import malfatti as mf

RNG = np.random.default_rng(0)
RADII = {
    "radii 1 to 10": np.arange(1.0, 11),
    "30 equal": np.ones(30),
    "radii 1 to 50": np.arange(1.0, 51),
    "200 from 1 to 5": RNG.uniform(1, 5, 200),
}
STAR = [
    (50 - 28 * (i % 2)) * np.array([np.sin(i * np.pi / 5), np.cos(i * np.pi / 5)])
    for i in range(10)
]
SHAPES = {
    "square": np.array([(0, 0), (100, 0), (100, 100), (0, 100)], float),
    "L": np.array([(0, 0), (100, 0), (100, 40), (40, 40), (40, 100), (0, 100)], float),
    "star": np.array(STAR),
}
MODES = ({}, {"use_hex_grid": False}, {"use_hybrid_packing": True}, {"use_front_packing": True})
SHORT = 0.1  # seconds


def timed(call, *arguments, **options):
    started = time.perf_counter()
    return call(*arguments, **options), time.perf_counter() - started


def cell(value, seconds):
    return f"{value:.6g} in {seconds:.2g} s"


def by_circlify(radii):
    """It takes areas, and scales the circles into the unit disc."""
    circles = circlify.circlify(sorted((radii**2).tolist(), reverse=True))
    return radii.max() / max(circle.r for circle in circles)


def by_packcircles(radii):
    """It gives no enclosing circle, so that is circlify's smallest one about its layout."""
    circles = [circlify._Circle(*each) for each in packcircles.pack(radii.tolist())]
    return circlify.enclose(circles).r


def enclosing_rows(workers):
    for name, radii in RADII.items():
        orders = [np.sort(radii), np.sort(radii)[::-1], *(RNG.permutation(radii) for _ in range(8))]
        peers = timed(by_circlify, radii), min(timed(by_packcircles, order) for order in orders)
        ours = [
            timed(mf.smallest, mf.Ball(2), radii, time_limit=limit, workers=workers)
            for limit in (SHORT, None)
        ]
        yield name, *(cell(*each) for each in peers), *(cell(a.scale, t) for a, t in ours)


def by_diskpack(corners, modes, worth, **options):
    """The best run whose circles are inside and apart, but for rounding."""
    runs = []
    for mode in modes:
        np.random.seed(0)  # noqa: NPY002 (diskpack draws from the global generator)
        packer = diskpack.CirclePacker(
            [corners], diskpack.PackingConfig(padding=0, **options, **mode)
        )
        circles, seconds = timed(packer.pack)
        balls = np.reshape(circles, (-1, 3))
        if mf.verify(mf.Outline(corners), balls[:, :2], balls[:, 2] * (1 - 1e-6)).ok:
            runs.append((balls[:, 2], seconds))
    return max(runs, key=lambda run: worth(run[0]))


def container_of(name):
    return mf.Polytope.from_vertices(SHAPES[name]) if name == "square" else mf.Outline(SHAPES[name])


def counting_rows(workers, radius=4.0):
    for name, corners in SHAPES.items():
        radii, seconds = by_diskpack(corners, MODES, len, fixed_radius=radius)
        ours = [
            timed(mf.count, container_of(name), radius, time_limit=limit, workers=workers)
            for limit in (SHORT, None)
        ]
        yield name, cell(len(radii), seconds), *(cell(a.count, t) for a, t in ours)


def filling_rows(workers):
    """diskpack chooses how many circles to place, and we get as many."""
    for name, corners in SHAPES.items():
        radii, seconds = by_diskpack(corners, MODES, lambda r: r @ r, min_radius=1.0)
        problem = mf.Problem(container_of(name), len(radii))
        share = np.pi * (radii @ radii) / problem.container.volume
        ours = [timed(mf.pack, problem, time_limit=t, workers=workers) for t in (SHORT, None)]
        yield f"{name}, {len(radii)}", cell(share, seconds), *(cell(a.density, t) for a, t in ours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=1, help="the peers use one thread")
    workers = parser.parse_args().workers
    ours = [f"malfatti, limit {SHORT} s", "malfatti, default"]
    harness.print_table(
        ["Enclosing radius", "circlify", "packcircles", *ours], enclosing_rows(workers)
    )
    harness.print_table(["Circles of radius 4", "diskpack", *ours], counting_rows(workers))
    harness.print_table(["Share filled by k circles", "diskpack", *ours], filling_rows(workers))


if __name__ == "__main__":
    main()
