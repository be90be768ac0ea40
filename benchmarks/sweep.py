"""A sweep on one worker and on several: the speed-up, and whether the bits agree."""

import harness  # isort: skip

import argparse
from collections.abc import Iterator

import malfatti as mf

TRIANGLE = [(2, 2), (4, 19), (24, 8)]
CASES = [(3, 200), (5, 100), (10, 24)]  # k, and how many weight vectors to sample


def rows(workers: int) -> Iterator[list[object]]:
    container = mf.Polytope.from_vertices(TRIANGLE)
    mf.sweep(container, 2, 1, iterations=1)  # so that no timing includes the imports
    for k, vectors in CASES:
        one, many = (mf.sweep(container, k, vectors, workers=n) for n in (1, workers))
        same = all(
            (a.centers.tobytes(), a.radii.tobytes()) == (b.centers.tobytes(), b.radii.tobytes())
            for a, b in zip(one.rows, many.rows, strict=True)
        )
        accepted = f"{sum(row.accepted for row in many.rows)} of {vectors}"
        timings = [one.elapsed, many.elapsed, one.elapsed / many.elapsed]
        yield [k, *timings, "yes" if same else "NO", accepted, f"{many.best.volume:.7f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    header = ["k", "1 worker (s)", f"{options.workers} workers (s)", "speed-up", "same bits"]
    harness.print_table([*header, "accepted", "largest area"], rows(options.workers))


if __name__ == "__main__":
    main()
