"""How far each target of a proof lies below the last. This affects the speed and nothing else.

The logarithm of a tree's size is roughly linear in the logarithm of its target. Steps are chosen so
that each tree is a few times the one before, which makes all of them together little dearer than
the last.
"""

import math

_CHEAP_NODES = 300  # a tree this small costs no more than setting it up
_GROWTH = 4.0
_LAST_GROWTH = 30.0  # Sizes level off near the optimum, so the last step is cheaper than predicted.
_PATIENCE = 30
_STEEPEST = 30.0  # Steps shorter than this slope allows would measure only noise.


class TargetSchedule:
    """Steps are differences of logarithms. A tree is given up after `max_nodes`."""

    def __init__(self) -> None:
        self.max_nodes = _PATIENCE * _CHEAP_NODES
        self._cost = _CHEAP_NODES  # of the last tree that was refuted
        self._slope = 0.0
        self._too_little = 0  # the most nodes that did not reach the goal

    def step(self, distance: float, affordable: float) -> float:
        """The step towards a goal `distance` away, with time left for `affordable` nodes."""
        self._slope = min(self._slope, _STEEPEST / distance)
        room = max(affordable / self._cost, 1.5)
        in_reach = distance * self._slope <= math.log(min(_LAST_GROWTH, 2 * room))
        if in_reach and self.max_nodes >= 3 * self._too_little:
            return distance
        growth = room if room < 2 * _GROWTH else _GROWTH
        return min(math.log(growth) / self._slope, 0.75 * distance)

    def record_success(self, step: float, nodes: int) -> None:
        cost = max(nodes, _CHEAP_NODES)
        # A tree may be small by luck, or because bounds for fewer balls have just come in.
        self._slope = max(math.log(cost / self._cost) / step, 0.7 * self._slope)
        self._cost, self.max_nodes = cost, _PATIENCE * cost

    def record_failure(self, step: float, distance: float) -> None:
        if step == distance:
            self._too_little = self.max_nodes
        self._slope = max(2 * self._slope, math.log(_PATIENCE) / step)
        # Where no shorter step is left, only more nodes can help.
        self.max_nodes = int(self.max_nodes * (4 if step * _STEEPEST < 2 * distance else 1.5))
