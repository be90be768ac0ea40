// The operator "crossover": the balls of a random region are replaced by as many of a donor's.
//
// Far parts of a large or winding container hardly affect each other, so the better half of each of
// two packings is often better than both.
#pragma once

#include <optional>

#include "malfatti/search/population/archive.hpp"
#include "malfatti/search/workspace.hpp"

namespace malfatti {

std::optional<Balls> crossover(Workspace& work, const Balls& host, const Archive& archive);

}  // namespace malfatti
