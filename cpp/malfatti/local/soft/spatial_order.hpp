// Numbering many balls so that near ones are near in memory too.
#pragma once

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/problem/problem.hpp"

namespace malfatti {

// Fewer balls stay in the processor's cache, in any order.
inline constexpr Index kFewestToOrder = 4000;

// Calls `move(problem, balls)` in such a numbering, and then undoes it. Pinned balls stay last.
template <class Move>
void in_spatial_order(const Problem& problem, Balls& balls, Index pinned, const Move& move) {
  if (balls.size() < kFewestToOrder || pinned > 0) return move(problem, balls);
  const BallTree tree(balls, 0, balls.size());
  Balls ordered = tree.slots();
  move(problem.select(tree.indices()), ordered);
  for (Index slot = 0; slot < balls.size(); ++slot)
    balls.set(tree.indices()[slot], ordered.center(slot), ordered.radii[slot]);
}

}  // namespace malfatti
