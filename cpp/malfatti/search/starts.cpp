#include "malfatti/search/starts.hpp"

#include <utility>

#include "malfatti/geometry/holes.hpp"
#include "malfatti/search/lattice.hpp"

namespace malfatti {
namespace {

Balls lattice_start(const Instance& instance, Random& random) {
  Balls balls = fit_lattice(*instance.walls, instance.size(), instance.length, random);
  if (balls.size() == 0) return random_start(instance, random);
  // The radii say which balls leave: any, or those that the walls squeeze.
  const bool anywhere = random.chance(0.5);
  const double jitter = random.log_uniform(0.01, 0.3);
  for (Index i = 0; i < balls.size(); ++i) {
    double& radius = balls.radii[i];
    if (!anywhere) radius = std::min(radius, 0.9 * instance.walls->clearance(balls.center(i)));
    radius *= random.uniform(0.99, 1);
    for (int d = 0; d < balls.dim; ++d) balls.center(i)[d] += jitter * radius * random.normal();
  }
  return resized_start(instance, std::move(balls), random);
}

// Points at about `depth` from the boundary, where a lattice leaves its largest holes.
Balls sample_rim(const Walls& walls, Index count, double depth, Random& random) {
  Balls points = walls.sample(count, random);
  for (Index p = 0; p < count; ++p) {
    double* x = points.center(p);
    const Index wall = walls.nearest(x);
    add_scaled(walls.dim(), walls.distance(walls.dim(), wall, x) - depth, walls.normal(wall), x);
  }
  return points;
}

}  // namespace

Balls random_start(const Instance& instance, Random& random) {
  Balls balls = instance.walls->sample(instance.size(), random);
  // Volume has no single scale: sizes fall as they do in a greedy packing, more or less steeply.
  const double fall = instance.power > 1 ? random.uniform(0, 1.2) / instance.dim() : 0;
  const double largest =
      instance.length *
      std::pow(instance.size(), instance.power > 1 ? fall - 1.0 / instance.dim() : 0);
  for (Index i = 0; i < balls.size(); ++i) {
    balls.radii[i] = 0.7 * std::min(largest, instance.length) * std::pow(i + 1, -fall) *
                     random.uniform(0.8, 1.2);
  }
  balls = instance.assign(balls);
  instance.conform(balls);
  return balls;
}

Balls any_start(const Instance& instance, Random& random) {
  // Under volume, balls are alike in size only if max_radius makes them so.
  const bool even = instance.power == 1 || instance.length < 1;
  const double random_share = std::min(0.1, 20.0 / instance.size());
  return even && !random.chance(random_share) ? lattice_start(instance, random)
                                              : random_start(instance, random);
}

Balls plain_start(const Instance& instance, Random& random) {
  const auto spare = static_cast<Index>(2 * std::pow(instance.size(), 1 - 1.0 / instance.dim()));
  Balls balls = fit_lattice(*instance.walls, instance.size() + spare, instance.length, random);
  if (balls.size() < instance.size()) return random_start(instance, random);
  for (Index i = 0; i < balls.size(); ++i) {
    balls.radii[i] = std::min(balls.radii[i], instance.walls->clearance(balls.center(i)));
  }
  return resized_start(instance, std::move(balls), random);
}

Balls resized_start(const Instance& instance, Balls balls, Random& random) {
  if (balls.size() > instance.size()) {
    std::vector<Index> kept = descending_order(balls.radii);
    kept.resize(instance.size());
    std::sort(kept.begin(), kept.end());
    balls = balls.select(kept);
  } else if (balls.size() < instance.size()) {
    const Index missing = instance.size() - balls.size();
    const Index probes = std::clamp<Index>(random.few(20 * instance.size() / missing), 4, 40);
    const bool at_rim = random.chance(std::min(0.9, 0.3 + instance.size() / 500.0));
    const Walls& walls = *instance.walls;
    BallIndex index(std::move(balls));
    HoleFinder finder(walls, index);
    for (Index added = 0; added < missing; ++added) {
      const Balls points = at_rim ? sample_rim(walls, probes, 0.4 * instance.length, random)
                                  : walls.sample(probes, random);
      const Balls hole = finder.around_freest(points, instance.length);
      index.add(hole.center(0), hole.radii[0]);
    }
    balls = index.balls();
  }
  balls = instance.assign(balls);
  instance.conform(balls);
  return balls;
}

}  // namespace malfatti
