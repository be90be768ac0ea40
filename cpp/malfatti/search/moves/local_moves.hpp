// The mix of moves that rearrange a few balls.
#pragma once

#include "malfatti/search/workspace.hpp"

namespace malfatti {

// Makes one that the workspace allows, and returns it; kSelection if there is none. The problem
// may be a part of the workspace's.
Operator make_local_move(Workspace& work, const Problem& problem, Balls& balls);

}  // namespace malfatti
