"""Given sizes: that one smaller circle costs nothing, and that more iterations keep gaining."""

import argparse

import harness  # isort: split

import numpy as np

import malfatti as mf

SEEDS = range(5)


def spread(problem, unit, iterations):
    values = [mf.pack(problem, iterations=iterations, seed=seed).value / unit for seed in SEEDS]
    return f"{np.median(values):.5f}", f"{min(values):.5f}", f"{max(values):.5f}"


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    disc, columns = mf.Ball(2), ["median", "worst", "best"]
    record = 0.0461106639  # of 400 equal circles in E. Specht's Packomania
    harness.print_table(
        ["one of 400 circles has the ratio", *columns],
        (
            (
                f"{odd:g}",
                *spread(mf.Problem(disc, 400, "scale", ratios=[odd] + [1] * 399), record, 300),
            )
            for odd in (1, 0.99, 0.91, 0.89, 0.5, 0.1)
        ),
    )
    ratios = np.random.default_rng(0).lognormal(0, 0.4, 1000)
    problem, full = mf.Problem(disc, 1000, "scale", ratios=ratios), 1 / np.linalg.norm(ratios)
    harness.print_table(
        ["iterations for 1,000 lognormal circles", *columns],
        ((count, *spread(problem, full, count)) for count in (18, 54, 150, 450)),
    )


if __name__ == "__main__":
    main()
