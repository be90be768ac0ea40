// The operator "swap": two balls that differ in weight, ratio or bounds trade places.
#pragma once

#include "malfatti/search/moves/movable.hpp"

namespace malfatti {

// The nearer two balls are in size, the likelier, as those fit best.
void swap_places(const Movable& movable);

}  // namespace malfatti
