// The operator "swap": two balls that differ in weight, ratio or bounds trade places.
#pragma once

#include "malfatti/search/moves/movable.hpp"

namespace malfatti {

// The second ball is of the next kind by size, or of one up to `furthest` kinds away: the nearer,
// the likelier, as those fit best. Returns false if all balls are alike.
bool swap_within(const Movable& movable, Index furthest);

inline void swap_places(const Movable& movable) { swap_within(movable, movable.balls.size()); }

}  // namespace malfatti
