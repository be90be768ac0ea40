// The operator "fusion": a crossover of like balls along the best seam, wherever that runs.
//
// The best packings of hundreds of equal balls consist of grains that have slipped along their
// rows, and a random cut seldom finds such a seam.
#pragma once

#include <optional>

#include "malfatti/search/population/archive.hpp"
#include "malfatti/search/workspace.hpp"

namespace malfatti {

// Returns nothing if no donor has a seam that keeps the number of balls.
std::optional<Balls> fusion(Workspace& work, const Balls& host, const Archive& archive);

}  // namespace malfatti
