#include "malfatti/geometry/shrink_apart.hpp"

#include "malfatti/geometry/pairs.hpp"
#include "malfatti/support/rounding.hpp"

namespace malfatti {

void shrink_apart(Balls& balls) {
  const double safety = 1 - (balls.dim + 10) * kRoundoff;
  Balls reach = balls;
  for (double& radius : reach.radii) radius *= 1 + 1e-9;
  std::vector<Link> pairs;
  find_pairs(reach, pairs);

  const std::vector<double> given = balls.radii;
  for (const auto [i, j] : pairs) {
    const double room = safety * distance(balls.dim, balls.center(i), balls.center(j));
    if (given[i] + given[j] <= room) continue;
    const double factor = room / (given[i] + given[j]);
    balls.radii[i] = std::min(balls.radii[i], factor * given[i]);
    balls.radii[j] = std::min(balls.radii[j], factor * given[j]);
  }
}

}  // namespace malfatti
