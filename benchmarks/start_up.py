"""Seconds for a new process to print the help, a usage error or a first answer."""

import argparse
import subprocess
import sys

import harness

COMMANDS = (
    "--help",
    "count --help",
    "nest --help",
    "pack --help",
    "count --no-such-option",
    "count box:10x10 --diameter 5",
)


def seconds(arguments: list[str], budget: float) -> float:
    line = [sys.executable, *arguments]
    return harness.best_seconds(lambda: subprocess.run(line, capture_output=True), budget)


def rows(budget: float):
    numpy = seconds(["-c", "import numpy"], budget)
    yield "import numpy", numpy, 1.0
    lines = {"import malfatti": ["-c", "import malfatti"]}
    lines |= {f"malfatti {each}": ["-m", "malfatti", *each.split()] for each in COMMANDS}
    for name, arguments in lines.items():
        taken = seconds(arguments, budget)
        yield name, taken, taken / numpy


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=3, help="to repeat each row for")
    header = ["In a new process", "least seconds", "times NumPy's"]
    harness.print_table(header, rows(parser.parse_args().seconds))


if __name__ == "__main__":
    main()
