// One node of a proof tree: a box, and what each rule hands down from the box it was cut from.
#pragma once

#include <limits>
#include <vector>

#include "malfatti/proof/region.hpp"
#include "malfatti/proof/tree_problem.hpp"

namespace malfatti::proof {

// Where one centre can be, and what `ActiveRegions` remembers of it to save work.
struct Place {
  Region region;
  double radius = -std::numeric_limits<double>::infinity();    // the one it was last cut for
  double announced = std::numeric_limits<double>::infinity();  // the size its neighbours last saw
  Point roomy{};  // where a large ball last seemed to fit
};

struct Multiplier {
  int constraint;
  double value;
};

struct Node {
  Box box;
  int split = -1;  // the variable along which it was cut

  // Where `Relaxation` left off.
  std::vector<double> point;
  std::vector<Multiplier> multipliers;  // the positive ones, by constraint

  std::vector<Place> places;  // in the plane: one for each ball, or none yet
};

}  // namespace malfatti::proof
