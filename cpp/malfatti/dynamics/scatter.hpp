// Where a jam or a bed begins: independent, uniformly random centres.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

// The balls are numbered so that near ones are near in memory. They never move far from there.
struct Scatter {
  // The tied radii have this common size.
  Scatter(const Problem& given, double size, Random& random);

  [[nodiscard]] Balls in_given_order(const Balls& ordered) const;

  std::vector<Index> order;  // the given number of each ball
  Problem problem;
  Balls balls;
};

// About the common size at which the balls fill the container.
double filling_size(const Problem& problem);

}  // namespace malfatti
