"""The default answers of `count`, `fit` and `smallest`, and their times, beside another build.

Run it with `--save FILE` on one build and with `--against FILE` on the other, on one machine. It
uses only names that every release has. Each variant draws other sizes.
"""

import argparse
import json
import statistics
import time
from functools import partial
from pathlib import Path

import harness  # isort: split

import numpy as np

import malfatti as mf

box = mf.Polytope.box
OFFCUT = Path(__file__).parent.parent / "docs" / "recipes" / "offcut.dxf"
ARROW = [(0, 2), (9, 2), (9, 0), (15, 4.5), (9, 9), (9, 7), (0, 7)]
WINDOW = [(0, 0), (21, 0), (21, 13), (0, 13)], [[(5, 4), (12, 3), (13, 9), (6, 8)]]


def questions(drawings, variant):
    """Each has a name, and a call that returns a value of which more is better."""
    random = np.random.default_rng(variant)

    def sizes(seed, k, low, high):
        return np.random.default_rng([seed, variant]).uniform(low, high, k)

    def count(name, container, radius, **gaps):
        radius *= random.uniform(0.95, 1.05)
        return f"count: {name}", lambda: mf.count(container, radius, **gaps).count

    def fit(name, container, radii, **options):
        return f"fit: {name}", lambda: mf.fit(container, radii, **options).value

    def smallest(name, container, radii, **options):
        return f"smallest: {name}", lambda: 1 / mf.smallest(container, radii, **options).scale

    offcut, window = mf.read_container(OFFCUT), mf.Outline(*WINDOW)
    yield count("7.3 x 5.6", box([7.3, 5.6]), 0.5)
    yield count("square of 11.4", box([11.4, 11.4]), 0.5)
    yield count("sheet with gaps", box([1250, 800]), 21, spacing=3, margin=8)
    yield count("disc of 6.4", mf.Ball(2, 6.4), 1)
    yield count("disc of 14.7", mf.Ball(2, 14.7), 1)
    yield count("wafer", mf.Ball(2, 150), 3.6, spacing=0.2, margin=3)
    yield count("pentagon", mf.Polytope.regular_polygon(5), 0.085)
    yield count("ring", mf.Ball(2, 9).without([(0, 0)], 5.3), 0.5)
    yield count("arrow", mf.Outline(ARROW), 0.6)
    yield count("window", window, 0.45)
    yield count("offcut.dxf", offcut, 31, spacing=2)
    yield count("crate", box([5.3, 4.2, 3.4]), 0.5)
    yield count("drum", mf.Cylinder(3.3, 6.1), 0.5)
    yield count("sphere", mf.Ball(3, 3.9), 1)
    yield count("large disc", mf.Ball(2, 55), 0.5)
    for path in drawings:
        container = mf.read_container(path)
        yield count(path.name, container, (container.volume / 500) ** 0.5)
    yield fit("9 parts", box([6, 4.5]), sizes(11, 9, 0.6, 1.5))
    yield fit(
        "11 parts by value", mf.Ball(2, 3.2), sizes(12, 11, 0.6, 1.5), values=sizes(13, 11, 1, 9)
    )
    yield fit("25 parts", box([9, 7]), sizes(14, 25, 0.5, 1.5))
    yield fit("30 that just fit", mf.Ball(2, 6.3), sizes(15, 30, 0.5, 1.5))
    yield fit(
        "four kinds", box([1000, 600]), np.repeat([110, 75, 52, 30], [8, 14, 25, 40]), spacing=4
    )
    yield fit("120 parts", box([16, 11]), sizes(16, 120, 0.3, 1.3))
    yield fit("60 by value", window, sizes(17, 60, 0.7, 2), values=sizes(18, 60, 1, 9))
    yield fit("offcut.dxf", offcut, sizes(19, 45, 25, 75), spacing=3, margin=5)
    yield fit("40 spheres", box([5, 4, 3.5]), sizes(20, 40, 0.4, 1))
    yield smallest("14 cables", mf.Ball(2), sizes(21, 14, 1, 3))
    yield smallest("45 equal", mf.Ball(2), np.ones(45))
    yield smallest("70 cables, spaced", mf.Ball(2), sizes(22, 70, 1, 4), spacing=0.2)
    yield smallest("35 in a square", box([1, 1]), sizes(23, 35, 1, 2))
    yield smallest("strip of 50", box([1, 12]), sizes(24, 50, 0.6, 2), along="x")
    yield smallest("strip of 33 equal", box([1, 8.7]), np.ones(33), along="x")
    yield smallest("26 in a tube", mf.Cylinder(2.9, 1), np.ones(26), along="z")
    yield smallest("20 in an arrow", mf.Outline(ARROW), sizes(25, 20, 1, 2))


def measure(call):
    started = time.perf_counter()
    return call(), time.perf_counter() - started


def compared(before, name, value, seconds):
    old, old_seconds = before[name]
    change = (
        f"{value - old:+} of {old:,}" if name.startswith("count") else f"{value / old - 1:+.2%}"
    )
    return name, change, old_seconds, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", type=Path, help="write the results to this JSON file")
    parser.add_argument("--against", type=Path, help="compare with the results in this file")
    parser.add_argument("--drawings", type=Path, nargs="*", default=[], help="more to count in")
    parser.add_argument("--variant", type=int, default=1, help="the seed of the sizes")
    options = parser.parse_args()
    results = {name: measure(call) for name, call in questions(options.drawings, options.variant)}
    if options.save:
        options.save.write_text(json.dumps(results, indent=1))
    if options.against:
        before = json.loads(options.against.read_text())
        rows = map(partial(compared, before), results, *zip(*results.values(), strict=True))
        harness.print_table(["Question", "Answer", "Seconds before", "Seconds now"], rows)
        gains, times = zip(
            *(np.divide(now, before[name]) for name, now in results.items()), strict=True
        )
        mean, median = statistics.geometric_mean(gains) - 1, statistics.median(times)
        print(f"Answers: {mean:+.2%} on average, and at worst {min(gains) - 1:+.2%}")
        print(f"Time over that before: {median:.2f} by the median, and at most {max(times):.2f}")


if __name__ == "__main__":
    main()
