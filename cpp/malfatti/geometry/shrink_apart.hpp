// Making balls strictly disjoint, rounding included.
#pragma once

#include "malfatti/geometry/balls.hpp"

namespace malfatti {

// Reduces overlapping balls in proportion to their radii, which must not be negative.
//
// It leaves a margin of a few units in the last place. That covers its own rounding, so the result
// holds in exact arithmetic, and that of a user who checks it in floating point, with the
// operations in any order.
void shrink_apart(Balls& balls);

}  // namespace malfatti
