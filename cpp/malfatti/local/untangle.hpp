// Making any finite start fit to be relaxed.
#pragma once

#include "malfatti/problem/problem.hpp"

namespace malfatti {

// Moves centres inside and apart, and gives each ball a radius that a relaxation can start from.
Balls untangle(const Problem& problem, Balls balls);

}  // namespace malfatti
