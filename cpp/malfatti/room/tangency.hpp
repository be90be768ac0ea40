// The largest ball that touches a few given surfaces.
#pragma once

#include <functional>
#include <vector>

#include "malfatti/walls/touch.hpp"

namespace malfatti {

using TouchOf = std::function<Touch(Index surface, const double* x, double* outward)>;

// Newton's method on the optimality conditions, from estimates of the centre x, the radius, and the
// force on each surface. Returns the radius, or -infinity if it finds no ball that they all push
// on.
double solve_tangency(const TouchOf& touch_of, std::vector<double> forces, Point& x, double radius);

}  // namespace malfatti
