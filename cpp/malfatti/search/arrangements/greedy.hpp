// Each ball in turn the largest that fits.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/problem/solution.hpp"
#include "malfatti/support/random.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// Tied radii cannot each be the largest, so they get the largest size at which all balls fit
// when placed in turn.
Solution greedy(const Problem& problem, const Stop& stop);

// Keeps `placed` as the first balls of the problem's ranking, and adds the others greedily.
Solution complete_greedily(const Problem& problem, const Balls& placed, Random& random,
                           const Stop& stop);

// Adds balls of these radii to `placed`, each in the largest hole found, whether or not it fits
// there.
Balls put_into_holes(const Walls& walls, const Balls& placed, const std::vector<double>& radii,
                     Random& random, const Stop& stop);

struct Filling {
  std::vector<Index> parts;  // which radius each new ball has
  Balls balls;               // the given ones, and then those
};

// Puts into the largest hole the largest of the descending `radii` that fits, until none does.
Filling fill_holes(const Walls& walls, const Balls& placed, const std::vector<double>& radii,
                   const Stop& stop);

}  // namespace malfatti
