// A random jammed packing.
#pragma once

#include "malfatti/dynamics/run.hpp"
#include "malfatti/problem/solution.hpp"

namespace malfatti {

// For tied radii. Few balls end at a KKT point, and many within about 1e-6 radii of touching.
// Very many still overlap a little: the caller must shrink them anyway, and once takes long enough.
Solution jam(const Problem& problem, Run& run);

}  // namespace malfatti
