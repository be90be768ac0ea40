// Giving crushed and loose balls their size back.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// Volume has no gradient at radius 0 and next to none near it, so soft balls leave the small ones
// crushed or loose. This inflates them, largest first, where they are or in a better hole.
// Returns whether any grew.
bool regrow(const Problem& problem, Balls& balls, const Stop& stop);

// A ball at radius 0 is a poor KKT point: it could be worth something elsewhere.
bool has_lost_ball(const Problem& problem, const Balls& balls);

}  // namespace malfatti
