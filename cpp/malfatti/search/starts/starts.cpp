#include "malfatti/search/starts/starts.hpp"

#include <utility>

#include "malfatti/room/holes.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/lattice.hpp"
#include "malfatti/search/starts/rows.hpp"

namespace malfatti {

using namespace settings::starts;

namespace {

Balls lattice_start(const Problem& problem, double radius, Random& random) {
  Balls balls = fit_lattice(*problem.walls, problem.size(), radius, random);
  if (balls.size() == 0) return random_start(problem, random);
  // The radii say which balls leave: any, or those that the walls squeeze.
  const bool anywhere = random.chance(kVacancyAnywhereChance);
  const double jitter = random.log_uniform(kLatticeJitter);
  for (Index i = 0; i < balls.size(); ++i) {
    double& own = balls.radii[i];
    if (!anywhere)
      own = std::min(own,
                     kWallSqueeze * problem.walls->clearance(balls.center(i), 2 * balls.radii[i]));
    own *= random.uniform(kTieBreak);
    for (int d = 0; d < balls.dim; ++d) balls.center(i)[d] += jitter * own * random.normal();
  }
  return resized_start(problem, std::move(balls), random);
}

// Points at about `depth` from the boundary, where a lattice leaves its largest holes.
Balls sample_rim(const Walls& walls, Index count, double depth, Random& random) {
  Balls points = walls.sample(count, random);
  Point outward(walls.dim());
  for (Index p = 0; p < count; ++p) {
    double* x = points.center(p);
    const Touch touch = walls.touch(walls.dim(), walls.nearest(x).wall, x, outward.data());
    add_scaled(walls.dim(), touch.distance - depth, outward.data(), x);
  }
  return points;
}

}  // namespace

Balls random_start(const Problem& problem, Random& random) {
  Balls balls = problem.walls->sample(problem.size(), random);
  // Volume has no single scale: sizes fall as they do in a greedy packing, more or less steeply.
  const double fall = problem.by_volume() ? random.uniform(kVolumeFall) / problem.dim() : 0;
  const double largest =
      problem.length *
      std::pow(problem.size(), problem.by_volume() ? fall - 1.0 / problem.dim() : 0);
  for (Index i = 0; i < balls.size(); ++i) {
    balls.radii[i] = kRandomSize * std::min(largest, problem.length) * std::pow(i + 1, -fall) *
                     random.uniform(kRandomSizeFactor);
  }
  return problem.occupy(balls);
}

std::pair<Balls, Operator> any_start(const Problem& problem, OperatorSet operators, double radius,
                                     Random& random) {
  // Under volume, balls are alike in size only if max_radius makes them so.
  const bool even = problem.by_radii() || problem.length < 1;
  const double random_share = std::min(kMostRandomChance, kRandomChanceTimesBalls / problem.size());
  if (even && operators.has(Operator::kLattice) &&
      !(operators.has(Operator::kRandom) && random.chance(random_share)))
    return {lattice_start(problem, radius, random), Operator::kLattice};
  return {random_start(problem, random), Operator::kRandom};
}

Balls plain_start(const Problem& problem, Random& random) {
  Balls balls(problem.dim());
  if (problem.size() >= settings::rows::kFewestBalls)
    balls = best_rows(*problem.walls, problem.size());
  if (balls.size() == 0)
    balls = fill_with_lattice(*problem.walls, problem.size(), problem.length, random);
  if (balls.size() == 0) return random_start(problem, random);
  return resized_start(problem, std::move(balls), random);
}

Balls resized_start(const Problem& problem, Balls balls, Random& random) {
  if (balls.size() > problem.size()) {
    std::vector<Index> kept = descending_order(balls.radii);
    kept.resize(problem.size());
    std::sort(kept.begin(), kept.end());
    balls = balls.select(kept);
  } else if (balls.size() < problem.size()) {
    const Index missing = problem.size() - balls.size();
    const Index probes = std::clamp<Index>(random.few(kProbesPerBall * problem.size() / missing),
                                           kFewestProbes, kMostProbes);
    const bool at_rim = random.chance(
        std::min(kMostRimChance, kLeastRimChance + problem.size() / kBallsPerRimChance));
    const Walls& walls = *problem.walls;
    BallIndex index(std::move(balls));
    HoleFinder finder(walls, index);
    for (Index added = 0; added < missing; ++added) {
      const Balls points = at_rim ? sample_rim(walls, probes, kRimDepth * problem.length, random)
                                  : walls.sample(probes, random);
      const Balls hole = finder.around_freest(points, problem.length);
      index.add(hole.center(0), hole.radii[0]);
    }
    balls = index.balls();
  }
  return problem.occupy(balls);
}

}  // namespace malfatti
