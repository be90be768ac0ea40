"""`refine` against Ipopt and SLSQP, and then alone at larger sizes: sum of radii in the unit cube.

All solvers get the same random starts and run on one thread. The peers get exact derivatives, and
the time to build a CasADi model is not counted. Each answer is valued as its radii stand, and the
worst overlap is listed beside it. One function computes every KKT residual, from the solver's own
multipliers.
"""

import argparse
import itertools
import time
from typing import NamedTuple

import harness  # isort: split

import numpy as np
from scipy.optimize import minimize

import malfatti as mf

TOLERANCE = 1e-9
LEASH = 0.5  # how far a variable may move in one solve over near pairs, in mean spacings
SCALING_RADIUS = 1e-4
SIZES = ["1000x2", "10000x2", "1000x3", "200x10"]


class Answer(NamedTuple):
    y: np.ndarray
    multipliers: np.ndarray  # of the all-pairs `Model`
    seconds: float
    converged: bool


def random_start(k, n, seed):
    """Rows (centre, radius) of small balls scattered inside the cube."""
    radius = 0.1 * k ** (-1 / n)
    centers = np.random.default_rng(seed).uniform(radius, 1 - radius, (k, n))
    return np.column_stack([centers, np.full(k, radius)])


def by_refine(problem, start):
    k, walls = problem.k, len(problem.container.b)
    started = time.perf_counter()
    result = mf.refine(problem, start[:, :2], start[:, 2])
    seconds = time.perf_counter() - started
    forces = {
        "wall": np.zeros((k, walls)),
        "pair": np.zeros((k, k)),
        "min_radius": np.zeros((k, 1)),
    }
    for kind, ball, other, multiplier in result.contacts:
        forces[kind][ball, other] = multiplier
    forces["pair"] = forces["pair"][np.triu_indices(k, 1)]
    multipliers = np.concatenate([each.ravel() for each in forces.values()])
    y = np.column_stack([result.centers, result.radii]).ravel()
    return Answer(y, multipliers, seconds, result.stop == "converged")


def by_slsqp(problem, start):
    """On the compiled evaluator, so that nearly all of the time is SLSQP's own."""
    model = mf.Model(problem)
    started = time.perf_counter()
    solution = minimize(
        lambda y: -model.objective(y),
        start.ravel(),
        jac=lambda y: -model.gradient(y),
        method="SLSQP",
        constraints={
            "type": "ineq",
            "fun": lambda y: -model.constraints(y),
            "jac": lambda y: -model.jacobian(y).toarray(),
        },
        options={"ftol": TOLERANCE, "maxiter": 3000},
    )
    return Answer(solution.x, solution.multipliers, time.perf_counter() - started, solution.success)


class Ipopt:
    """Ipopt with the exact Hessian, over the pairs i < j that the mask `chosen` selects."""

    def __init__(self, problem, chosen, **options):
        import casadi  # not at the top, where it would count towards the memory of `refine`

        self.chosen, self.k = chosen, problem.k
        y = casadi.SX.sym("y", 3 * self.k)
        balls = casadi.reshape(y, 3, self.k)
        A, b = problem.container.A, problem.container.b
        rows = casadi.sparsify(casadi.DM(np.column_stack([A, np.linalg.norm(A, axis=1)])))
        walls = casadi.vec(rows @ balls - np.outer(b, np.ones(self.k)))
        one, other = (balls[:, index[chosen].tolist()] for index in np.triu_indices(self.k, 1))
        pairs = (one[2, :] + other[2, :]) ** 2 - casadi.sum1((one[:2, :] - other[:2, :]) ** 2)
        self.walls = walls.numel()
        programme = {"x": y, "f": -casadi.sum2(balls[2, :]), "g": casadi.vertcat(walls, pairs.T)}
        # By default Ipopt relaxes each constraint by 1e-8, and would return overlapping balls.
        options |= {"tol": TOLERANCE, "bound_relax_factor": 0, "print_level": 0, "sb": "yes"}
        self.solver = casadi.nlpsol(
            "ipopt", "ipopt", programme, {"ipopt": options, "print_time": False}
        )

    def __call__(self, start, leash=np.inf):
        lower = np.maximum(start - leash, [-np.inf, -np.inf, 0]).ravel()
        upper = (start + leash).ravel()
        started = time.perf_counter()
        solution = self.solver(x0=start.ravel(), lbx=lower, ubx=upper, ubg=0)
        seconds = time.perf_counter() - started
        y, on_rows, on_bounds = (solution[name].full().ravel() for name in ("x", "lam_g", "lam_x"))
        on_pairs = np.zeros(len(self.chosen))
        on_pairs[self.chosen] = on_rows[self.walls :]
        multipliers = np.concatenate([on_rows[: self.walls], on_pairs, -on_bounds[2::3]])
        return Answer(y, multipliers, seconds, self.solver.stats()["success"])


def by_ipopt(problem, start):
    return Ipopt(problem, np.ones(problem.k * (problem.k - 1) // 2, bool))(start)


def by_ipopt_on_near_pairs(problem, start):
    """Each solve keeps the balls on a leash, and has the pairs that could then meet. It is
    repeated, with a small first barrier to keep its progress, until no leash is taut."""
    leash, seconds, options = LEASH / np.sqrt(problem.k), 0.0, {}
    while True:
        chosen = pair_gaps(start) < 2 * (1 + np.sqrt(2)) * leash
        answer = Ipopt(problem, chosen, **options)(start, leash)
        seconds += answer.seconds
        if np.abs(answer.y - start.ravel()).max() < 0.999 * leash or not answer.converged:
            return answer._replace(seconds=seconds)
        start, options = answer.y.reshape(-1, 3), {"mu_init": 1e-5, "bound_push": 1e-5}


def pair_gaps(balls):
    i, j = np.triu_indices(len(balls), 1)
    return np.linalg.norm(balls[i, :2] - balls[j, :2], axis=1) - balls[i, 2] - balls[j, 2]


def kkt_residual(model, answer):
    """The largest unbalanced force, product m c, broken constraint or negative multiplier."""
    y, m = answer.y, answer.multipliers
    c = model.constraints(y)
    imbalance = model.gradient(y) - m @ model.jacobian(y)
    return max(np.abs(imbalance).max(), np.abs(m * c).max(), c.max(), -m.min())


def overlap(answer):
    balls = answer.y.reshape(-1, 3)
    protrusions = np.abs(balls[:, :2] - 0.5) + balls[:, 2:] - 0.5
    return max(0.0, -pair_gaps(balls).min(), protrusions.max())


def comparison_rows(k, options):
    problem = mf.Problem(mf.Polytope.cube(2), k, "radii")
    model = mf.Model(problem)
    solvers = [
        ("refine", by_refine, options.starts),
        ("Ipopt, all pairs", by_ipopt, options.starts),
        ("Ipopt, near pairs", by_ipopt_on_near_pairs, options.starts),
        ("SLSQP", by_slsqp, min(options.starts, options.slsqp_starts) * (k <= options.slsqp_k)),
    ]
    by_refine(problem, random_start(k, 2, 0))  # the container's frame is computed on first use
    ours = None
    for name, solve, count in solvers:
        if not count:
            continue
        answers = [solve(problem, random_start(k, 2, seed)) for seed in range(count)]
        table = np.array([[model.objective(each.y), each.seconds] for each in answers])
        ours = table if ours is None else ours
        (value, seconds), (our_value, our_seconds) = table.mean(axis=0), ours[:count].mean(axis=0)
        yield (
            k,
            name,
            f"{sum(each.converged for each in answers)} of {count}",
            f"{value:.6f}",
            f"{our_value:.6f}",
            seconds,
            f"{seconds / our_seconds:,.0f}",
            max(kkt_residual(model, each) for each in answers),
            max(overlap(each) for each in answers),
        )


def scaling_row(k, n, starts):
    problem = mf.Problem(mf.Polytope.cube(n), k, "radii")
    centers = (np.random.default_rng(seed).random((k, n)) for seed in range(starts))
    results = [mf.refine(problem, each, SCALING_RADIUS) for each in centers]
    seconds = [result.elapsed for result in results]
    return (
        f"{k:,}",
        n,
        f"{sum(result.stop == 'converged' for result in results)} of {starts}",
        float(np.median(seconds)),
        max(seconds),
        f"{harness.peak_megabytes():,.0f}",
        f"{np.mean([result.value for result in results]):.6f}",
        max(result.kkt_residual for result in results),
    )


def size(text):
    k, n = text.split("x")
    return int(k), int(n)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-k", type=int, nargs="*", default=[100, 200], help="sizes to compare at")
    parser.add_argument("--starts", type=int, default=3, help="random starts for each size")
    parser.add_argument("--slsqp-starts", type=int, default=2, help="how many of them SLSQP gets")
    parser.add_argument("--slsqp-k", type=int, default=100, help="the largest k given to SLSQP")
    parser.add_argument(
        "--scaling", type=size, nargs="*", default=[size(each) for each in SIZES], metavar="KxN"
    )
    parser.add_argument("--scaling-starts", type=int, default=5, help="for each of those sizes")
    options = parser.parse_args()
    if options.k:
        values = ["mean value", "refine on those starts"]
        costs = ["mean time (s)", "time / refine's"]
        harness.print_table(
            ["k", "solver", "converged", *values, *costs, "worst KKT residual", "worst overlap"],
            itertools.chain.from_iterable(comparison_rows(k, options) for k in options.k),
        )
    if options.scaling:
        costs = ["median time (s)", "worst time (s)", "peak memory (MB)"]
        harness.print_table(
            ["k", "n", "converged", *costs, "mean value", "worst KKT residual"],
            (
                harness.in_new_process(scaling_row, *each, options.scaling_starts)
                for each in options.scaling
            ),
        )


if __name__ == "__main__":
    main()
