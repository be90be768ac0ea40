// What a local move works on.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

struct Movable {
  const Problem& problem;
  Balls& balls;
  Random& random;

  // The smaller, or for tied radii the more stressed, the likelier. Such a ball is at a defect.
  [[nodiscard]] Index misfit_ball() const;
};

}  // namespace malfatti
