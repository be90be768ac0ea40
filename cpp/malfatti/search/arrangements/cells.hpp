// The points of an integer grid.
#pragma once

#include <vector>

#include "malfatti/support/dispatch.hpp"

namespace malfatti {

using Cell = std::vector<Index>;

// Steps through all cells below `ends`. Returns false after the last.
inline bool advance(Cell& cell, const Cell& ends) {
  for (std::size_t axis = ends.size(); axis-- > 0;) {
    if (++cell[axis] < ends[axis]) return true;
    cell[axis] = 0;
  }
  return false;
}

}  // namespace malfatti
