"""Balls and cylinders as containers."""

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers import limits
from malfatti.containers.container import Container
from malfatti.containers.curved import CurvedGeometry
from malfatti.containers.periodic_geometry import PeriodicGeometry
from malfatti.containers.walls.periods import Periods
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.rounds import Rounds
from malfatti.containers.walls.walls import Walls
from malfatti.support import checks
from malfatti.support.checks import Floats


class Ball(Container):
    """A disc for n = 2, a sphere for n = 3, and so on. It is centred on the origin by default."""

    def __init__(self, n: int, radius: float = 1.0, center: ArrayLike | None = None) -> None:
        n = checks.integer("n", n, limit=limits.MAX_DIM)
        size = np.array([checks.number("radius", radius, positive=True)])
        middle = np.atleast_1d(checks.floats("center", np.zeros(n) if center is None else center))
        if middle.shape != (n,):
            raise checks.refuse("center", center, f"a point with n = {n} coordinates")
        rounds = Rounds.spheres(middle[None], size, inside=True)
        self._geometry = CurvedGeometry(Walls.of(n, rounds=rounds))

    @property
    def radius(self) -> float:
        return float(self._geometry.walls.rounds.radii[0])

    @property
    def center(self) -> Floats:
        return checks.read_only(self._geometry.walls.rounds.centers[0])

    def __repr__(self) -> str:
        center = f", center={limits.show_point(self.center)}" if self.center.any() else ""
        return f"Ball({self.dim}, radius={self.radius:.12g}{center})"


class Cylinder(Container):
    """Around the z axis, standing on z = 0. Its walls are the floor, the lid and the side.

    If `periodic`, it wraps along its axis, and has only the side.
    """

    def __init__(self, radius: float, height: float, periodic: bool = False) -> None:
        radius = checks.number("radius", radius, positive=True)
        height = checks.number("height", height, positive=True)
        ends = Planes(np.array([[0.0, 0.0, -1.0], [0.0, 0.0, 1.0]]), np.array([0.0, height]))
        side = Rounds(np.zeros((1, 3)), np.array([radius]), np.array([2]), inside=True)
        if not isinstance(periodic, bool | np.bool_):
            raise checks.refuse("periodic", periodic, "True or False")
        if periodic:
            periods = Periods.of(np.array([0.0, 0.0, height]))
            self._geometry = PeriodicGeometry(Walls.of(3, rounds=side, periods=periods))
        else:
            self._geometry = CurvedGeometry(Walls.of(3, planes=ends, rounds=side))

    @property
    def radius(self) -> float:
        return float(self._geometry.walls.rounds.radii[0])

    @property
    def height(self) -> float:
        walls = self._geometry.walls
        return float(walls.periods.sides[2] if self.periodic else walls.planes.b[1])

    @property
    def periodic(self) -> bool:
        return self._geometry.walls.periods.count > 0

    def __repr__(self) -> str:
        periodic = ", periodic=True" if self.periodic else ""
        return f"Cylinder(radius={self.radius:.12g}, height={self.height:.12g}{periodic})"
