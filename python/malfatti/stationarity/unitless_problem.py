"""What `solve_kkt` and `dual_gap` work on: a problem without units, and its near constraints.

SciPy's tolerances are absolute, so lengths are measured from the container's middle in units of the
largest radius, and the objective is scaled until its steepest slope is of order one.

Walls and pairs are selected by sorted keys, in the order of `Model`: with m walls, ball i against
wall w is i m + w, and the pair (i, j) is k m + i k + j. Radius bounds are always included.
"""

import functools
from dataclasses import replace

import numpy as np

from malfatti.compiled import _core
from malfatti.containers.container import frame_of, geometry_of
from malfatti.containers.frame import Frame
from malfatti.containers.walls.planes import Planes
from malfatti.problem import Problem
from malfatti.stationarity.formulation import Formulation, all_walls, to_runs
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import EPS

_ASTRAY = 1e-9  # of the inradius


def is_far_from_feasible(problem: Problem, centers: Floats, radii: Floats) -> bool:
    """Whether balls lie far outside, or overlap even at half their size.

    Such a point may have k² near pairs, and its linearisation says nothing.
    """
    frame = frame_of(problem.container)
    points, sizes = frame.to_frame(centers, radii)
    outside = (points < frame.lower - 1) | (points > frame.upper + 1)
    if outside.any() or np.abs(sizes).max() > 2:
        return True
    if frame.walls.segments.count and frame.compiled.clearance(points).min() < -_ASTRAY:
        return True  # Edges cannot tell that a centre is outside.
    sizes = sizes + problem.spacing / 2 / frame.scale
    points, sizes = points[sizes > 0], sizes[sizes > 0]
    # A crowd shows in a sample, before all of its pairs are listed.
    strides = [stride for stride in (4096, 256, 16, 1) if stride < len(sizes)]
    return any(len(_core.near_pairs(points[::n], sizes[::n] / 2)) for n in strides)


class UnitlessProblem:
    """`problem` in the units of one packing, whose variables are `start`."""

    def __init__(self, problem: Problem, centers: Floats, radii: Floats) -> None:
        self.problem = problem
        user = Formulation.of(problem)
        frame, self._axial = _with_fans(frame_of(problem.container), centers)
        self.frame = frame
        centers, radii = user.split(user.join(centers, radii))
        self.length = max(float(radii.max()), 1e-6 * frame.scale)
        inradius = frame.scale / self.length

        if user.ratios is None:
            ratios, self.size_unit = None, self.length
            slopes = user.weights * np.abs(radii / self.length) ** (user.power - 1)
            steepest = user.power * float(slopes.max() or user.weights.max())
        else:
            ratios, self.size_unit = (
                user.ratios / user.ratios.max(),
                self.length / user.ratios.max(),
            )
            steepest = 1 / problem.k  # the one slope is shared among all the balls
        with np.errstate(over="ignore"):
            self.value_unit = float(steepest * np.float64(user.unit * self.size_unit) ** user.power)

        self.form = replace(
            user,
            walls=frame.walls.moved(np.zeros(user.dim), 1 / inradius),
            spacing=user.spacing / self.length,
            margin=user.margin / self.length,
            ratios=ratios,
            weights=user.weights / steepest,
            unit=1.0,
            wall_runs=all_walls(problem.k, len(frame.wall_numbers)),
            # No ball outgrows the inradius, so a bound far beyond it need not be large.
            bound_limits=np.minimum(user.bound_limits, 4 * inradius * self.size_unit)
            / self.size_unit,
        )
        self.start = self.form.join((centers - frame.origin) / self.length, radii / self.length)
        # What it costs to write a centre in the user's floats, however exact it is here.
        magnitude = np.abs(centers).max() / self.length + inradius
        self.rounding = float(4 * (user.dim + 4) * EPS * magnitude)
        self._first_pair = problem.k * len(frame.wall_numbers)

    def to_user(self, y: Floats) -> tuple[Floats, Floats]:
        centers, radii = self.form.split(y)
        return self.frame.origin + self.length * centers, self.length * radii

    def near(self, centers: Floats, reach: Floats) -> Ints:
        """The keys of the walls and pairs that balls of radius `reach` would touch."""
        shrink = self.length / self.frame.scale
        walls = self.frame.compiled.near(shrink * centers, shrink * (reach + self.form.margin))
        walls = walls[walls[:, 1] < self.form.walls.count]
        pairs = _core.near_pairs(centers, np.maximum(reach + self.form.spacing / 2, 0))
        wall_keys = walls[:, 0] * len(self.frame.wall_numbers) + walls[:, 1]
        wall_keys = wall_keys[~np.isin(wall_keys, self._axial)]
        return np.append(wall_keys, self._first_pair + pairs[:, 0] * self.form.k + pairs[:, 1])

    def couples(self, keys: Ints) -> tuple[Ints, Ints]:
        """The keys as rows (ball, wall of the frame), and rows (ball, later ball)."""
        walls, pairs = np.split(keys, [np.searchsorted(keys, self._first_pair)])
        return (
            np.column_stack(np.divmod(walls, self.form.walls.count)),
            np.column_stack(np.divmod(pairs - self._first_pair, self.form.k)),
        )

    def restrict(self, keys: Ints) -> Formulation:
        walls, pairs = self.couples(keys)
        runs = to_runs(pairs)
        images = np.empty((len(runs), 0), np.int64)
        return replace(self.form, wall_runs=to_runs(walls), pair_runs=runs, pair_images=images)

    def row_lengths(self, y: Floats, keys: Ints) -> Floats:
        """What to divide each constraint by to make it a distance.

        A pair's h is its overlap R - ‖uⁱ - uʲ‖ times R + ‖uⁱ - uʲ‖, where R = rᵢ + rⱼ + spacing.
        """
        walls, pairs = self.couples(keys)
        centers, radii = self.form.split(y)
        i, j = pairs.T
        spans = np.abs(radii[i] + radii[j] + self.form.spacing) + np.linalg.norm(
            centers[i] - centers[j], axis=1
        )
        lengths = np.ones(len(keys) + len(self.form.bound_limits))
        lengths[len(walls) : len(keys)] = np.maximum(spans, self.rounding)
        return lengths

    def user_multipliers(self, keys: Ints, multipliers: Floats) -> Floats:
        """The multipliers of the same constraints as the user's `Model` writes them."""
        walls, _ = self.couples(keys)
        units = np.full(len(multipliers), self.size_unit)
        scales = geometry_of(self.problem.container).walls.scales[self.frame.wall_numbers]
        units[: len(walls)] = self.length * scales[walls[:, 1]]
        units[len(walls) : len(keys)] = self.length**2
        return multipliers * (self.value_unit / units)


def _with_fans(frame: Frame, centers: Floats) -> tuple[Frame, Ints]:
    """A ball on a round wall's axis may touch it all round, where it has no gradient. So the frame
    gains tangent planes of that wall on every side, and the keys that they replace are returned."""
    walls, points = frame.walls, (centers - frame.origin) / frame.scale
    fans, numbers, axial = [], [], []
    for index, (center, radius, axes) in enumerate(
        zip(walls.rounds.centers, walls.rounds.radii, walls.rounds.axes, strict=True)
    ):
        wall = walls.planes.count + index
        balls = np.flatnonzero(walls.rounds.on_axis(np.full(len(points), index), points))
        if len(balls):
            normals = np.vstack([np.eye(walls.dim)[:axes], -np.eye(walls.dim)[:axes]])
            fans.append(Planes(normals, radius + normals @ center))
            numbers += [frame.wall_numbers[wall]] * len(normals)
            axial += [(ball, wall) for ball in balls]
    if not fans:
        return frame, np.empty(0, np.int64)
    walls = replace(walls, planes=functools.reduce(Planes.joined, [*fans, walls.planes]))
    keys = np.array(axial) @ [walls.count, 1] + len(numbers)
    return replace(frame, walls=walls, wall_numbers=np.append(numbers, frame.wall_numbers)), keys
