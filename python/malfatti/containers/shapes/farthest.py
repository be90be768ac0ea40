"""How far the planes and round walls of a container reach in a direction."""

from typing import Any

import numpy as np

from malfatti.containers.frame import Frame
from malfatti.support.checks import Floats


def farthest_point(frame: Frame, direction: Floats) -> Floats:
    """In the frame's units. Obstacles are ignored."""
    from scipy.optimize import minimize

    planes, rounds = frame.walls.planes, frame.walls.rounds
    curved = rounds.curved_axes(np.arange(rounds.count))
    size = float(np.max(frame.upper - frame.lower))  # the solver's tolerances are absolute
    offsets, centers, radii = planes.b / size, rounds.centers / size, rounds.radii / size

    def room(x: Floats) -> Floats:
        squares = np.sum(curved * (x - centers) ** 2, axis=1)
        return np.append(offsets - planes.A @ x, (radii**2 - squares) / (2 * radii))

    def slopes(x: Floats) -> Floats:
        return np.vstack([-planes.A, curved * (centers - x) / radii[:, None]])

    walls: Any = {"type": "ineq", "fun": room, "jac": slopes}
    goal: Any = {"fun": lambda x: -direction @ x, "jac": lambda _: -direction}
    found = minimize(
        x0=np.zeros(len(direction)), method="SLSQP", constraints=walls, tol=1e-14, **goal
    )
    return np.asarray(np.clip(size * found.x, frame.lower, frame.upper))
