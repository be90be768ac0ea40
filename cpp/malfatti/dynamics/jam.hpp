// A random jammed packing.
#pragma once

#include "malfatti/dynamics/run.hpp"
#include "malfatti/problem/solution.hpp"

namespace malfatti {

// For tied radii. Few balls end at a KKT point, and many within about 1e-6 radii of touching.
Solution jam(const Problem& problem, Run& run);

}  // namespace malfatti
