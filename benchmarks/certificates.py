"""`certify` on the kept packings, and with --survey on short searches for common problems."""

import argparse
from pathlib import Path

import harness  # isort: split

import malfatti as mf

KEPT = Path(__file__).parent / "packings"
SURVEY = {
    "equal, square": (mf.Polytope.cube(2), "equal", range(2, 51)),
    "equal, disc": (mf.Ball(2), "equal", range(2, 51)),
    "equal, cube": (mf.Polytope.cube(3), "equal", range(2, 33)),
    "equal, sphere": (mf.Ball(3), "equal", range(2, 21)),
    "sum of radii, square": (mf.Polytope.cube(2), "radii", range(2, 41)),
    "area, triangle": (
        mf.Polytope.from_vertices([(2, 2), (4, 19), (24, 8)]),
        "volume",
        range(2, 21),
    ),
    "equal, square, larger": (mf.Polytope.cube(2), "equal", range(55, 201, 10)),
}


def verdict(certificate):
    if not certificate.certified:
        return certificate.reason
    return "strict local maximum" if certificate.strict else "nothing nearby is better"


def kept_rows(largest, digits):
    names = (path.stem.split("_") for path in KEPT.glob("*.npz"))
    for kind, k in sorted((kind, int(k)) for kind, k in names if int(k) <= largest):
        packing = mf.read_packing(KEPT / f"{kind}_{k}.npz")
        problem = mf.Problem(packing.container, k, "radii" if kind == "radii" else "equal")
        found = mf.certify(packing, digits=digits, problem=problem)
        within = f"{found.neighbourhood:.0e}" if found.certified else ""
        rattlers = len(found.rattlers)
        yield f"{kind}_{k}", found.value or "", verdict(found), within, rattlers, found.elapsed


def survey_rows(digits):
    for name, (container, objective, sizes) in SURVEY.items():
        results = (
            mf.pack(mf.Problem(container, k, objective), iterations=40, workers=1) for k in sizes
        )
        found = [mf.certify(result, digits=digits) for result in results]
        failed = [each for each in found if not each.certified]
        yield (
            name,
            f"{sizes[0]} to {sizes[-1]}",
            f"{len(found) - len(failed)} of {len(found)}",
            sum(each.strict for each in found),
            ", ".join(str(each.problem.k) for each in failed if each.improved),
            ", ".join(str(each.problem.k) for each in failed if not each.improved),
            max(each.elapsed for each in found),
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", type=int, default=1_000, help="the greatest k to certify")
    parser.add_argument("--digits", type=int, default=30)
    parser.add_argument("--survey", action="store_true")
    options = parser.parse_args()
    header = ["Packing", "Value", "Proven", "Neighbourhood", "Rattlers", "Seconds"]
    harness.print_table(header, kept_rows(options.largest, options.digits))
    if options.survey:
        header = ["Problem", "k", "Certified", "Strict", "Improved", "Undecided", "Most seconds"]
        harness.print_table(header, survey_rows(options.digits))


if __name__ == "__main__":
    main()
