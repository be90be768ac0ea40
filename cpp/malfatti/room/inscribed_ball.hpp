// The largest ball in an empty container, which sets the solvers' frame.
#pragma once

#include "malfatti/walls/walls.hpp"

namespace malfatti {

struct InscribedBall {
  Point center;
  double radius = -kInfinity;  // not positive if no room was found
  double at_most = kInfinity;  // no ball is larger, but for rounding; infinite for convex walls
};

// The walls need not be in their frame yet, but their box must lie within [-1, 1] on each axis.
// Where they are convex, the clearance has one maximum. Otherwise the box is subdivided, as GEOS
// does it, until the bracket is closed or the work allowed is spent.
InscribedBall find_inscribed_ball(const Walls& walls);

}  // namespace malfatti
