#include "malfatti/local/untangle.hpp"

#include "malfatti/geometry/ball_index.hpp"

namespace malfatti {
namespace {

void bring_inside(const Problem& problem, Balls& balls) {
  for (Index i = 0; i < balls.size(); ++i) {
    if (problem.walls->clearance(balls.center(i), 1e-9) <= 0) {
      problem.walls->move_inside(balls.center(i), 0.1 * problem.length);
    }
  }
}

// Equal centres push each other nowhere, so all but one of them start afresh.
void scatter_repeats(const Problem& problem, Balls& balls, Random& random) {
  const Index k = balls.size();
  std::vector<Index> order(k);
  std::iota(order.begin(), order.end(), 0);
  const auto before = [&](Index a, Index b) {
    return std::lexicographical_compare(balls.center(a), balls.center(a + 1), balls.center(b),
                                        balls.center(b + 1));
  };
  std::stable_sort(order.begin(), order.end(), before);
  std::vector<Index> repeats;
  for (Index at = 1; at < k; ++at) {
    if (!before(order[at - 1], order[at])) repeats.push_back(order[at]);
  }
  const Balls fresh = problem.walls->sample(static_cast<Index>(repeats.size()), random);
  for (Index at = 0; at < fresh.size(); ++at) balls.set(repeats[at], fresh.center(at), 0);
}

// No ball may cover another's centre, and one without a radius gets half the way to the nearest.
void resize_and_nudge(const Problem& problem, Balls& balls, Random& random) {
  Balls points = balls;
  std::fill(points.radii.begin(), points.radii.end(), 0.0);
  const BallIndex index(points, problem.periods());
  for (Index i = 0; i < balls.size(); ++i) {
    const double nearest = index.clearance(balls.center(i), 2, i);
    double& radius = balls.radii[i];
    radius = radius > 0 ? std::min(radius, nearest) : nearest / 2;
    // Balls in a line or a plane would stay there for ever.
    for (int d = 0; d < balls.dim; ++d) balls.center(i)[d] += 1e-4 * radius * random.normal();
  }
}

}  // namespace

Balls untangle(const Problem& problem, Balls balls) {
  Random random(0);
  bring_inside(problem, balls);
  scatter_repeats(problem, balls, random);
  resize_and_nudge(problem, balls, random);
  problem.conform(balls);
  return balls;
}

}  // namespace malfatti
