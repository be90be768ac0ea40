// Each ball in turn the largest that fits.
#pragma once

#include "malfatti/local/instance.hpp"
#include "malfatti/local/solution.hpp"
#include "malfatti/support/random.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// Tied radii cannot each be the largest, so they get the largest size at which all balls fit
// when placed in turn.
Solution greedy(const Instance& instance, const Stop& stop);

// Keeps `placed` as the first balls of the instance's ranking, and adds the others greedily.
Solution complete_greedily(const Instance& instance, const Balls& placed, Random& random,
                           const Stop& stop);

}  // namespace malfatti
