"""Random and jammed beds, beside spheropack and the published values.

Each figure is a median of five seeds, with the worst in brackets. Name the tables to run only some.
spheropack's jams take several minutes each.
"""

import argparse
import math
import time
import warnings

import harness  # isort: split

import numpy as np
from scipy import stats

import malfatti as mf

SEEDS = range(101, 106)
CUBE = mf.PeriodicBox([1, 1, 1])
GRADINGS = {
    "narrow": mf.Sieve([1, 2, 4, 5, 6.3, 8, 10], [0, 0.02, 1, 15, 70, 96, 100]),
    "broad": mf.Sieve([1, 2, 4, 7, 10], [0, 5, 40, 90, 100]),
}


def timed(call):
    started = time.perf_counter()
    return call(), time.perf_counter() - started


def spread(values, digits=3, aim=None):
    """The median, and the largest value or the furthest from `aim`."""
    worst = max(values, key=lambda value: value if aim is None else abs(value - aim))
    return f"{np.median(values):.{digits}g} ({worst:.{digits}g})"


def radius_for(k, density):
    return (density / k / (4 / 3 * math.pi)) ** (1 / 3)


def by_spheropack(density, rate, seed):
    """None if it did not get there."""
    import spheropack

    with warnings.catch_warnings(action="ignore"):
        found = spheropack.pack(10_000, density=density, growth_rate=rate, seed=seed)
    return mf.Packing(CUBE, found.positions, found.radii) if found.success else None


def loose():
    radius = radius_for(10_000, 0.6)
    makers = {"malfatti": lambda seed: mf.bed(CUBE, radius, density=0.6, seed=seed, workers=1)}
    for rate in (0.1, 0.15, 0.2, 0.3, 0.4):
        makers[f"spheropack, rate {rate}"] = lambda seed, rate=rate: by_spheropack(0.6, rate, seed)
    yield "10,000 spheres to 0.60, one thread", "Seconds", "Q6"
    for name, make in makers.items():
        beds, seconds = zip(*(timed(lambda: make(seed)) for seed in SEEDS), strict=True)  # noqa: B023
        if None in beds:
            yield name, "it jams first", ""
        else:
            yield name, spread(seconds), spread([mf.structure(bed).q6 for bed in beds], 2)


def jammed(rates):
    makers = {"malfatti": lambda seed: mf.jam(CUBE, 10_000, seed=seed, workers=1)}
    for rate in rates:
        makers[f"spheropack, rate {rate}"] = lambda seed, rate=rate: by_spheropack(
            "max", rate, seed
        )
    yield "10,000 spheres jammed, one thread", "Seconds", "Density", "Contacts", "Rattlers, %", "Q6"
    for name, make in makers.items():
        jams, seconds = zip(*(timed(lambda: make(seed)) for seed in SEEDS), strict=True)  # noqa: B023
        found = [mf.structure(jam, gap=1e-4) for jam in jams]
        yield (
            name,
            spread(seconds),
            spread([jam.density for jam in jams], 4, aim=0.6425),
            spread([each.coordination for each in found], aim=6),
            spread([len(each.rattlers) / 100 for each in found], 2),
            spread([each.q6 for each in found], 2),
        )


def isostatic():
    yield (
        "1,000 spheres, seed",
        "Seconds to jam",
        "To refine",
        "KKT residual",
        "Contacts",
        "Isostatic",
    )
    for seed in SEEDS:
        jam = mf.jam(CUBE, 1000, seed=seed, workers=1)
        result = mf.refine(jam.problem, jam.centers, jam.radii, workers=1)
        found = mf.structure(result, gap=1e-10)
        row = jam.elapsed, result.elapsed, result.kkt_residual
        yield seed, *row, found.backbone_contacts, found.isostatic


def published():
    yield "1,000 balls jammed", "Density", "Published", "Contacts"
    for name, dim, ratios, density in [
        ("Lognormal spheres, σ = 0.3", 3, stats.lognorm(0.3), 0.672),
        ("Discs, half of them 1.4 times as wide", 2, np.repeat([1, 1.4], 500), 0.843),
        ("n = 4", 4, None, 0.46),
        ("n = 5", 5, None, 0.31),
    ]:
        cell = mf.PeriodicBox([1] * dim)
        jams = [mf.jam(cell, ratios, k=1000, seed=seed, workers=1) for seed in SEEDS]
        contacts = [mf.structure(jam, gap=1e-4).coordination for jam in jams]
        densities = spread([jam.density for jam in jams], aim=density)
        yield (
            name,
            densities,
            density,
            spread(contacts, aim=2 * dim),
        )


def _large_bed(k, seed):
    seconds = timed(lambda: mf.bed(CUBE, radius_for(k, 0.58), density=0.58, seed=seed))[1]
    return seconds, harness.peak_megabytes()


def large():
    yield "Spheres to 0.58, all cores", "Seconds", "Megabytes"
    for k in (100_000, 1_000_000):
        runs = [harness.in_new_process(_large_bed, k, seed) for seed in SEEDS]
        yield f"{k:,}", *(spread(column, 4) for column in zip(*runs, strict=True))


def _extremes(bed, diameter):
    """The first minimum of the porosity and the maximum after it, with their depths."""
    depths, porosity = mf.structure(bed).porosity_profile()
    z = depths / diameter
    low = np.argmin(np.where(z < 0.8, porosity, 1))
    high = np.argmax(np.where((z > z[low]) & (z < 1.4), porosity, 0))
    return porosity[low], z[low], porosity[high], z[high]


def columns():
    yield (
        "About 20,000 spheres in a cylinder",
        "Seconds",
        "Error in porosity",
        "In grading",
        "First minimum",
        "Next maximum",
    )
    yield "de Klerk's fit", "", "", "", "0.25 at 0.59", "0.60 at 1.01"
    for name, sieve in {"equal": mf.Sieve([1], [1], discrete=True), **GRADINGS}.items():
        radii = sieve.radii_at((np.arange(20_000) + 0.5) / 20_000)
        radius = (np.sum(radii**3) / 3 / 0.6) ** (1 / 3)
        beds = [mf.bed(mf.Cylinder(radius, 4 * radius), sieve, density=0.6, seed=s) for s in SEEDS]
        passing = [
            [np.average(2 * bed.radii <= size, weights=bed.radii**3) for size in sieve.diameters]
            for bed in beds
        ]
        sauter = 2 * np.sum(radii**3) / np.sum(radii**2)
        low, at, high, then = np.median([_extremes(bed, sauter) for bed in beds], axis=0)
        yield (
            name,
            spread([bed.elapsed for bed in beds], 2),
            spread([abs(bed.porosity - 0.4) for bed in beds], 1),
            spread(np.abs(passing - sieve.cumulative).max(axis=1), 1),
            f"{low:.2f} at {at:.2f}",
            f"{high:.2f} at {then:.2f}",
        )


def fibres():
    cell = mf.PeriodicBox([80, 80])
    beds = [mf.bed(cell, 3.5, density=0.6, spacing=0.35, seed=seed) for seed in SEEDS]
    found = [mf.structure(bed) for bed in beds]
    yield "Fibres at 0.60", "Seconds", "Global ψ6", "Mean local ψ6", "Different cells"
    yield (
        len(beds[0].radii),
        spread([bed.elapsed for bed in beds], 1),
        spread([each.q6 for each in found], 2),
        spread([each.order.mean() for each in found], 2),
        len({bed.centers.tobytes() for bed in beds}),
    )


if __name__ == "__main__":
    tables = loose, jammed, isostatic, published, large, columns, fibres
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=", ".join(each.__name__ for each in tables))
    parser.add_argument(
        "--rates", type=float, nargs="*", default=[0.02], help="of spheropack's jams"
    )
    options = parser.parse_args()
    for table in tables:
        if not options.tables or table.__name__ in options.tables:
            rows = table(options.rates) if table is jammed else table()
            harness.print_table(next(rows), rows)
