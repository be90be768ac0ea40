// Making balls strictly disjoint, rounding included.
#pragma once

#include "malfatti/geometry/periods.hpp"

namespace malfatti {

// Reduces balls that are less than `spacing` apart, in proportion to how far their radii are above
// their `floors` or, if that is not enough, to the radii themselves. No radius may be negative; the
// later one becomes so where even the centres are too close.
//
// It leaves a margin of a few units in the last place. That covers its own rounding, so the result
// holds in exact arithmetic, and that of a user who checks it in floating point, with the
// operations in any order. That needs the centres to be in the cell of `periods`.
void shrink_apart(Balls& balls, const Periods& periods, const std::vector<double>& floors,
                  double spacing = 0);

}  // namespace malfatti
