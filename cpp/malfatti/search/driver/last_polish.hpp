// The polish of the best packing, kept in proportion to the search.
#pragma once

#include <optional>

#include "malfatti/local/harden.hpp"

namespace malfatti {

// The seconds to keep back for it from a time limit.
double polishing_time(const Problem& problem, double limit);

// By the time that is left or, where the clock must have no say, by the balls and the `trials`.
HardeningBudget polishing_budget(const Problem& problem, const Stop& stop,
                                 std::optional<Index> trials);

// Returns nothing if that is not worth its time.
std::optional<Solution> last_polish(const Problem& problem, const Solution& best, const Stop& stop,
                                    std::optional<Index> trials);

}  // namespace malfatti
