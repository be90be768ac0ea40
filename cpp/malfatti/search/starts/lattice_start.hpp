// The operator "lattice": a dense lattice fitted to the container, with vacancies or extra balls.
#pragma once

#include "malfatti/search/workspace.hpp"

namespace malfatti {

// Its balls are about as large as those of the best packing. Where no lattice comes near, the start
// is random.
Balls lattice_start(Workspace& work);

// Rows that are worth something without being relaxed, in case there is no time for that.
Balls plain_start(const Problem& problem, Random& random);

// Plain rows are laid for at least so many balls. The search finds rows of fewer at once.
inline constexpr Index kFewestInRows = 50;

}  // namespace malfatti
