// Making a packing strictly feasible, rounding included.
#pragma once

#include <span>

#include "malfatti/geometry/balls.hpp"

namespace malfatti {

// Both functions leave a margin of a few units in the last place. It covers their own rounding,
// so the result holds in exact arithmetic, and that of a user who checks it in floating point,
// with the operations in any order.

// Reduces radii until the balls lie in {x : A x <= b}, where A is given row by row. A ball whose
// centre is outside, or within the margin, gets a negative radius.
void shrink_to_walls(std::span<const double> a, std::span<const double> b, Balls& balls);

// Reduces overlapping balls in proportion to their radii, which must not be negative.
void shrink_apart(Balls& balls);

}  // namespace malfatti
