#include "malfatti/dynamics/scatter.hpp"

#include "malfatti/dynamics/pockets.hpp"

namespace malfatti {

Scatter::Scatter(const Problem& given, double size, Random& random)
    : balls(given.walls->sample(given.size(), random)) {
  balls.radii = given.tied_radii(size);
  if (!given.walls->convex()) leave_narrows(*given.walls, balls, random);
  const BallTree tree(balls, 0, balls.size());
  order = tree.indices();
  balls = tree.slots();
  problem = given.select(order);
  problem.length = balls.mean_radius();
}

Balls Scatter::in_given_order(const Balls& ordered) const {
  if (problem.all_alike()) return ordered;  // which makes later searches for pairs much faster
  Balls given(ordered.dim, ordered.size());
  for (Index i = 0; i < ordered.size(); ++i)
    given.set(order[i], ordered.center(i), ordered.radii[i]);
  return given;
}

double filling_size(const Problem& problem) {
  const double ratios = std::accumulate(problem.ratios.begin(), problem.ratios.end(), 0.0);
  return std::min(problem.length * problem.size() / ratios, 1 - problem.pad);
}

}  // namespace malfatti
