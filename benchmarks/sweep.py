"""A sweep on one worker and on several: the speed-up, and whether the bits agree."""

import harness  # isort: skip

import argparse
from collections.abc import Iterator

import malfatti as mf

TRIANGLE = [(2, 2), (4, 19), (24, 8)]


def rows(options: argparse.Namespace) -> Iterator[list[object]]:
    container = mf.Polytope.from_vertices(TRIANGLE)
    mf.sweep(container, 2, 1, iterations=1)  # so that no timing includes the imports
    for k in options.k:
        one, many = (
            mf.sweep(container, k, options.weights, iterations=options.iterations, workers=workers)
            for workers in (1, options.workers)
        )
        same = all(
            (a.centers.tobytes(), a.radii.tobytes()) == (b.centers.tobytes(), b.radii.tobytes())
            for a, b in zip(one.rows, many.rows, strict=True)
        )
        accepted = f"{sum(row.accepted for row in many.rows)} of {options.weights}"
        timings = [one.elapsed, many.elapsed, one.elapsed / many.elapsed]
        yield [k, *timings, "yes" if same else "NO", accepted, f"{many.best.volume:.7f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-k", type=int, nargs="+", default=[3, 10, 30])
    parser.add_argument("--weights", type=int, default=16, help="how many vectors to sample")
    parser.add_argument("--iterations", type=int, help="for each search; default: that of pack")
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    header = ["k", "1 worker (s)", f"{options.workers} workers (s)", "speed-up", "same bits"]
    harness.print_table([*header, "accepted", "largest area"], rows(options))


if __name__ == "__main__":
    main()
