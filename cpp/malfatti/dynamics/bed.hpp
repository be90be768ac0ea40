// Random balls at their true size.
//
// The balls are inflated a little, and descend from random centres until those of the true size are
// clear of each other. That comes long before they rest. If the descent stalls first, the density
// is near that of jamming, and they are compressed as for a jam.
#pragma once

#include "malfatti/dynamics/run.hpp"
#include "malfatti/problem/problem.hpp"

namespace malfatti {

struct Bed {
  Balls balls;              // a radius of 0 marks one that could not be placed
  double jamming_size = 0;  // if they jammed first: about the common size at which they did
};

// The radii are tied, and have this common size. Each ball keeps `spare` around it, for rounding.
Bed lay_bed(const Problem& problem, double size, double spare, Run& run);

}  // namespace malfatti
