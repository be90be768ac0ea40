"""`pack` as a command solver, so that `malfatti bench` can compare two builds of this package.

Run it with the other build's Python. It uses only what every release has:

    malfatti bench standard --solver malfatti --solver \
        "old=OLD/bin/python benchmarks/as_command.py {problem} {seed} {time_limit} {output}.json"
"""

import sys

import malfatti as mf

if __name__ == "__main__":
    posed, seed, seconds, output = sys.argv[1:]
    problem = mf.load(posed).problem
    mf.pack(problem, seed=int(seed), time_limit=float(seconds), workers=1).save(output)
