// From balls of any number to a start for a problem.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

// For each ball, the sum of its squared overlaps with the others and with the nearest wall.
std::vector<double> stresses(const Problem& problem, const Balls& balls);

// The smallest balls leave, or new ones go into holes.
Balls resized(const Problem& problem, Balls balls, Random& random);

// The same for balls that were put together from parts: those that overlap most leave.
Balls recounted(const Problem& problem, Balls balls, Random& random);

}  // namespace malfatti
