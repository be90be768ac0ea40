// Choosing the most valuable parts that fit, by simulated annealing.
//
// A move puts in, takes out, exchanges or moves a part or two. The balls then descend at their true
// size, and what overlap is left is charged for. The charge is more than shrinking all the balls
// would cost, so the best states are those that fit; but the way between them may lead through
// others.
#pragma once

#include <cstdint>
#include <memory>

#include "malfatti/support/stop.hpp"
#include "malfatti/walls/walls.hpp"

namespace malfatti {

// The radii descend, and the values of equal radii too.
struct PartsList {
  std::shared_ptr<const Walls> walls;
  std::vector<double> radii;
  std::vector<double> values;
};

struct Choice {
  std::vector<Index> parts;
  Balls balls;
  double value = 0;
};

// The best choice without overlap that it passes, which may be `start`.
Choice exchange_parts(const PartsList& list, const Choice& start, Index moves, Random random,
                      const Stop& stop);

}  // namespace malfatti
