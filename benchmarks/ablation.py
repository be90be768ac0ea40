"""What each operator of the search is worth, by a randomised factorial experiment.

Every run leaves out each operator with the same chance, so that all runs inform on all operators.
The runs of an instance are ranked: those that reach its best value by their time, and the others
by their value. An operator's worth is its coefficient in a regression of the percentile on which
operators took part, over the instances that use it.

For a closer look at a few operators, `--vary` leaves out only those, each in half of the runs.
Runs are appended to a file, from which the experiment goes on if it is cut off.
"""

import argparse
import json
import re
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import harness  # isort: split

import numpy as np
from scipy import stats

import malfatti as mf
from malfatti.search.operators import OPERATORS

LEFT_OUT = 0.2


@cache
def instances(suite):
    return {each.name: each for each in mf.suite(suite)}


def run(suite, name, seed, seconds, varied):
    instance = instances(suite)[name]
    draws = np.random.default_rng([seed, *name.encode()]).random(len(OPERATORS))
    chances = [0.5 * (each in varied) if varied else LEFT_OUT for each in OPERATORS]
    without = [OPERATORS[i] for i in np.flatnonzero(draws < chances)]
    goal = instance.best * (1 - 1e-9)
    result = mf.pack(
        instance.problem, seed=seed, time_limit=seconds, target=goal, workers=1, without=without
    )
    reached = [time for time, value in result.history if value >= goal]
    return {
        "instance": name,
        "seed": seed,
        "without": without,
        "used": [row.name for row in result.statistics if row.calls],
        # Beyond nine digits, values differ by rounding alone.
        "score": 1 + 1 / reached[0] if reached else round(result.value / goal, 9),
    }


def worth(operator, groups):
    """In percentiles, with the half-width of its 95% interval. A group is one instance's runs."""
    present, percentiles = [], []
    for runs in groups:
        own = np.array([[each not in one["without"] for each in OPERATORS] for one in runs], float)
        ranks = stats.rankdata([one["score"] for one in runs]) * 100 / len(runs)
        used = [any(each in one["used"] for one in runs) for each in OPERATORS]
        present.append((own - own.mean(axis=0)) * used)
        percentiles.append(ranks - ranks.mean())
    x, y = np.vstack(present), np.concatenate(percentiles)
    inverse = np.linalg.pinv(x.T @ x)
    effects = inverse @ x.T @ y
    freedom = len(y) - len(groups) - np.linalg.matrix_rank(x)
    at = OPERATORS.index(operator)
    variance = np.sum((y - x @ effects) ** 2) / max(freedom, 1) * inverse[at, at]
    return effects[at], stats.t.ppf(0.975, freedom) * np.sqrt(variance)


def table_rows(runs):
    by_instance = defaultdict(list)
    for one in runs:
        by_instance[one["instance"]].append(one)
    for operator in OPERATORS:
        families = defaultdict(list)
        for name, own in by_instance.items():
            if any(operator in one["used"] for one in own):
                families[name.partition("/")[0]].append(own)
        if not families or not any(operator in one["without"] for one in runs):
            continue
        groups = [group for family in families.values() for group in family]
        by_family = {name: worth(operator, family) for name, family in families.items()}
        clear = [
            f"{name} {effect:+.0f}"
            for name, (effect, error) in by_family.items()
            if abs(effect) > error
        ]
        effect, error = worth(operator, groups)
        count = sum(map(len, groups))
        yield operator, len(groups), count, f"{effect:+.1f} ± {error:.1f}", ", ".join(clear)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=Path, help="a file of JSON lines")
    parser.add_argument("--suite", default="standard")
    parser.add_argument("--only", default="", help="a pattern in the names of the instances")
    parser.add_argument("--vary", nargs="+", default=[], choices=OPERATORS, metavar="OPERATOR")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=2)
    options = parser.parse_args()
    options.runs.touch()
    runs = [json.loads(line) for line in options.runs.read_text().splitlines()]
    done = {(one["instance"], one["seed"]) for one in runs}
    with ProcessPoolExecutor() as pool, options.runs.open("a") as file:
        jobs = [
            pool.submit(run, options.suite, name, seed, options.seconds, options.vary)
            for seed in range(options.seeds)
            for name in instances(options.suite)
            if re.search(options.only, name) and (name, seed) not in done
        ]
        for job in jobs:
            runs.append(job.result())
            print(json.dumps(runs[-1]), file=file, flush=True)
    harness.print_table(
        ["operator", "instances", "runs", "worth", "families in which it is beyond its interval"],
        table_rows(runs),
    )


if __name__ == "__main__":
    main()
