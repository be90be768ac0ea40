// Near pairs among many balls of like sizes, in the plane or in space.
#pragma once

#include <vector>

#include "malfatti/geometry/pairs.hpp"

namespace malfatti {

// As find_pairs, for centres in the cell of `periods`, by a grid whose cells hold the largest ball.
// That is several times faster than a tree, unless the cells are crowded; it then returns false.
bool find_pairs_in_cells(const Balls& balls, const Periods& periods, std::vector<Pair>& pairs);

}  // namespace malfatti
