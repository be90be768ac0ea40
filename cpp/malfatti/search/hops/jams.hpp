// Small groups of balls that are known to hold a packing back.
#pragma once

#include <vector>

#include "malfatti/problem/solution.hpp"

namespace malfatti {

// Tied radii are limited by the tightest spot, and in a winding container that may be a handful of
// balls wedged in a pocket. Soft balls hardly mind it, and so a walk would come back to it for
// ever. But no packing with the same balls in the same place is better than the one they were found
// in.
class Jams {
 public:
  // Remembers the balls that carry force in a KKT point, if they are few. Returns whether it did.
  bool learn(const Solution& solution);

  [[nodiscard]] bool found_in(const Balls& balls) const;

 private:
  std::vector<Balls> jams_;
};

}  // namespace malfatti
