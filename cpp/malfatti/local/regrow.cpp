#include "malfatti/local/regrow.hpp"

#include <tuple>

#include "malfatti/room/holes.hpp"

namespace malfatti {

bool regrow(const Problem& problem, Balls& balls, const Stop& stop) {
  if (problem.tied()) return false;
  Random random(0);
  BallIndex index(balls, problem.periods());
  HoleFinder finder(*problem.walls, index);
  Point x(balls.dim);
  bool grew = false;
  for (const Index i : descending_order(balls.radii)) {
    if (stop.fired()) break;
    const double before = std::max(balls.radii[i], 0.0);
    std::copy_n(balls.center(i), balls.dim, x.begin());
    const double guess = std::max(before, 1e-3 * problem.length);
    double radius = finder.inflate(x.data(), guess, problem.upper[i], i);
    const Balls probes =
        problem.walls->sample(radius - problem.pad < 1e-4 * problem.length ? 4 : 0, random);
    for (Index p = 0; p < probes.size(); ++p) {
      Point y(probes.center(p), probes.center(p) + balls.dim);
      const double found = finder.inflate(y.data(), guess, problem.upper[i], i);
      if (found > radius) std::tie(radius, x) = std::tie(found, y);
    }
    if (radius <= before * (1 + 1e-6) + 1e-12) continue;
    balls.set(i, x.data(), radius);
    index.add(x.data(), radius);  // Its old place stays blocked until the next call.
    grew = true;
  }
  return grew;
}

bool has_lost_ball(const Problem& problem, const Balls& balls) {
  for (Index i = 0; i < balls.size(); ++i) {
    if (balls.radii[i] - problem.pad <
        1e-7 * (std::min(problem.length, problem.upper[i]) - problem.pad))
      return true;
  }
  return false;
}

}  // namespace malfatti
