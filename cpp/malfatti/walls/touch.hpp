// What every kind of wall answers.
#pragma once

#include "malfatti/geometry/balls.hpp"

namespace malfatti {

// A wall as seen from a point. With it comes the unit vector `outward`, along which the distance
// falls fastest. A ball's constraint is radius - distance <= 0, so that vector is its gradient
// with respect to the centre.
struct Touch {
  double distance;  // positive inside
  // On the first `axes` coordinates, the constraint's Hessian is curvature * (I - outward
  // outward'). It is positive inside a round wall, and negative around an obstacle or a corner.
  double curvature = 0;
  int axes = 0;
};

// Consecutive walls.
struct WallRun {
  Index first;
  Index count;
};

struct NearestWall {
  Index wall = 0;
  double distance = kInfinity;
};

// The points x + t * direction for t from `back` to `ahead`.
struct Chord {
  double back = -kInfinity;
  double ahead = kInfinity;
};

}  // namespace malfatti
