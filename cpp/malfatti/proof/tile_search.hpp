// Deciding a target for equal balls, with one tree for each way to put them into tiles.
//
// Most such patterns fail because of a few neighbouring tiles. Those are found and remembered with
// their mirror images, and no pattern that has them is tried. See docs/bounds.md.
#pragma once

#include "malfatti/proof/tiling.hpp"
#include "malfatti/proof/tree.hpp"
#include "malfatti/proof/tree_problem.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti::proof {

// These two ignore the problem's `order` and its bounds on centres.
Answer decide_by_tiles(const TreeProblem& problem, const Tiling& tiling, const TreeOptions& options,
                       const Stop& stop);

// False only if no ball that reaches the target has its centre in the box.
bool may_hold_center(const TreeProblem& problem, const Box& box);

}  // namespace malfatti::proof
