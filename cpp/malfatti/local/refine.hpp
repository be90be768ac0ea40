// The local solver: from any start to a KKT point.
#pragma once

#include "malfatti/local/harden.hpp"

namespace malfatti {

// Any finite start will do. The result is never worth less than the start made feasible.
Solution refine(const Problem& problem, const Balls& start, const Stop& stop,
                const HardeningBudget& budget = kFullBudget);

}  // namespace malfatti
