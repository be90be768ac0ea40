#include "malfatti/search/arrangements/resize.hpp"

#include <utility>

#include "malfatti/geometry/pairs.hpp"
#include "malfatti/room/holes.hpp"

namespace malfatti {
namespace {

// A new ball goes to the freest of some random points. More find a larger hole, and fewer another.
constexpr Range kHoleProbes{4, 40};

// Points just inside the boundary, where a lattice leaves its largest holes.
Balls sample_rim(const Problem& problem, Index count, Random& random) {
  const Walls& walls = *problem.walls;
  Balls points = walls.sample(count, random);
  Point outward(walls.dim());
  for (Index p = 0; p < count; ++p) {
    double* x = points.center(p);
    const Touch touch = walls.touch(walls.dim(), walls.nearest(x).wall, x, outward.data());
    add_scaled(walls.dim(), touch.distance - problem.length / 2, outward.data(), x);
  }
  return points;
}

Balls with_holes_filled(const Problem& problem, Balls balls, Random& random) {
  constexpr double kRimChance = 0.7;
  const Index missing = problem.size() - balls.size();
  const auto probes = static_cast<Index>(random.log_uniform(kHoleProbes));
  const bool at_rim = random.chance(kRimChance);
  BallIndex index(std::move(balls), problem.periods());
  HoleFinder finder(*problem.walls, index);
  for (Index added = 0; added < missing; ++added) {
    const Balls points =
        at_rim ? sample_rim(problem, probes, random) : problem.walls->sample(probes, random);
    const Balls hole = finder.around_freest(points, problem.length);
    index.add(hole.center(0), hole.radii[0]);
  }
  return index.balls();
}

// In their old order, which keeps neighbours near each other in memory.
Balls only(const Balls& balls, std::vector<Index> kept) {
  std::sort(kept.begin(), kept.end());
  return balls.select(kept);
}

}  // namespace

std::vector<double> stresses(const Problem& problem, const Balls& balls) {
  std::vector<double> loads(balls.size());
  std::vector<Pair> pairs;
  find_pairs(balls, problem.periods(), pairs);
  for (const auto [i, j, image] : pairs) {
    const double overlap =
        balls.radii[i] + balls.radii[j] -
        problem.periods().distance(balls.dim, balls.center(i), balls.center(j), image);
    loads[i] += overlap * overlap;
    loads[j] += overlap * overlap;
  }
  for (Index i = 0; i < balls.size(); ++i) {
    const double overlap =
        std::max(balls.radii[i] - problem.walls->clearance(balls.center(i), balls.radii[i]), 0.0);
    loads[i] += 2 * overlap * overlap;  // a wall takes no share of it
  }
  return loads;
}

Balls resized(const Problem& problem, Balls balls, Random& random) {
  if (balls.size() > problem.size()) {
    const std::vector<Index> order = descending_order(balls.radii);
    balls = only(balls, {order.begin(), order.begin() + problem.size()});
  } else if (balls.size() < problem.size()) {
    balls = with_holes_filled(problem, std::move(balls), random);
  }
  return problem.occupy(balls);
}

Balls recounted(const Problem& problem, Balls balls, Random& random) {
  // Both balls of a clash are stressed, and only one need go. So few go at a time.
  constexpr Index kSurplusPerLeaver = 8;
  while (balls.size() > problem.size()) {
    const std::vector<Index> order = descending_order(stresses(problem, balls));
    const Index leaving = 1 + (balls.size() - problem.size()) / kSurplusPerLeaver;
    balls = only(balls, {order.begin() + leaving, order.end()});
  }
  return resized(problem, std::move(balls), random);
}

}  // namespace malfatti
