// The operator "relocate": a ball that is worth little where it is goes into a hole.
#pragma once

#include "malfatti/search/moves/movable.hpp"

namespace malfatti {

void relocate(const Movable& movable);

}  // namespace malfatti
