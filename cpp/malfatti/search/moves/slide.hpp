// The operator "slide": a row of balls, or a band of rows, moves along itself by up to one place.
#pragma once

#include "malfatti/search/moves/movable.hpp"

namespace malfatti {

void slide(const Movable& movable);

}  // namespace malfatti
