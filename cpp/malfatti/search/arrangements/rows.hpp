// The best plain rows of equal balls in a box.
#pragma once

#include "malfatti/walls/walls.hpp"

namespace malfatti {

// At least `count` balls that fit as they are: the dense lattices, each stretched to span the box
// with the numbers of rows that allow the largest radius. Empty unless the walls form a box, turned
// or not, in a few dimensions.
Balls best_rows(const Walls& walls, Index count);

// The most such rows for balls of this radius, up to about `most`, if they beat the `known` count.
Balls most_rows(const Walls& walls, double radius, Index known, Index most);

}  // namespace malfatti
