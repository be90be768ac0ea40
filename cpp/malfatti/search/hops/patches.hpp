// Local re-solves, for packings too large to improve all at once.
#pragma once

#include "malfatti/search/hops/hopper.hpp"

namespace malfatti {

// The number of balls that a patch sets free.
Index patch_size(int dim);

// Makes a few hops in each of many patches around the defects of `balls`, with the balls around
// each patch pinned. Returns whether anything changed.
bool mend_patches(const Problem& problem, Balls& balls, const HopOptions& options, Hopper& hopper,
                  Random& random, const Stop& stop);

}  // namespace malfatti
