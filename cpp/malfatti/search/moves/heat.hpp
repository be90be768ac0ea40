// The operator "heat": a short run of molecular dynamics in which free radii breathe.
//
// Just below the melting point only the defects of a packing give way.
#pragma once

#include "malfatti/search/workspace.hpp"

namespace malfatti {

class Heat {
 public:
  void apply(Workspace& work, const Problem& problem, Balls& balls, double softness) const;

  // The melting point depends on the problem. These two steer the temperature until about a quarter
  // of the hops come back to where they began.
  void note_return();
  void note_rejection();

 private:
  double temperature_ = 0.01;
};

// Free radii with unlike weights or bounds need no swaps: the heaviest ball takes the largest
// place.
inline bool sortable(const Problem& problem) { return !problem.tied() && !problem.all_alike(); }

}  // namespace malfatti
