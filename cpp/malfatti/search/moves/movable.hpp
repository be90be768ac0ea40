// The balls that a local move may change, and ways to pick among them.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

struct Movable {
  const Problem& problem;
  Balls& balls;
  Index count;  // the balls after these are pinned
  Random& random;

  // The smaller, or for tied radii the more stressed, the likelier. Such a ball is at a defect.
  [[nodiscard]] Index misfit_ball() const;

  [[nodiscard]] std::vector<Index> largest_first() const;
};

}  // namespace malfatti
