// The operator "shake": the balls of a region, or all, are displaced at random.
#pragma once

#include "malfatti/search/moves/movable.hpp"

namespace malfatti {

void shake(const Movable& movable);

// By about `amplitude` times their radii.
void shake_by(const Movable& movable, double amplitude);

}  // namespace malfatti
