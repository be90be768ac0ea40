#include "malfatti/walls/walls.hpp"

namespace malfatti {

Walls::Walls(std::vector<double> normals, std::vector<double> offsets, Point lower, Point upper)
    : dim_(static_cast<int>(lower.size())),
      normals_(std::move(normals)),
      offsets_(std::move(offsets)),
      lower_(std::move(lower)),
      upper_(std::move(upper)) {}

Index Walls::nearest(const double* x) const {
  Index found = 0;
  for (Index wall = 1; wall < count(); ++wall) {
    if (distance(dim_, wall, x) < distance(dim_, found, x)) found = wall;
  }
  return found;
}

double Walls::clearance(const double* x) const {
  return with_dimension(dim_, [&](auto n) {
    double least = kInfinity;
    for (Index wall = 0; wall < count(); ++wall) least = std::min(least, distance(n, wall, x));
    return least;
  });
}

std::pair<double, double> Walls::chord(const double* x, const double* direction,
                                       double margin) const {
  const double parallel = 1e-13 * std::sqrt(dot(dim_, direction, direction));
  double back = -kInfinity;
  double ahead = kInfinity;
  for (Index wall = 0; wall < count(); ++wall) {
    const double rate = dot(dim_, normal(wall), direction);
    const double room = std::max(0.0, distance(dim_, wall, x) - margin);
    if (rate > parallel) ahead = std::min(ahead, room / rate);
    if (rate < -parallel) back = std::max(back, room / rate);
  }
  if (!std::isfinite(ahead - back)) return {0, 0};
  return {back, ahead};
}

void Walls::move_inside(double* x, double margin) const {
  double factor = 1;
  for (Index wall = 0; wall < count(); ++wall) {
    const double height = dot(dim_, normal(wall), x);
    if (height * factor > offsets_[wall] - margin) factor = (offsets_[wall] - margin) / height;
  }
  for (int d = 0; d < dim_; ++d) x[d] *= factor;
}

Balls Walls::sample(Index count, Random& random) const {
  Balls points(dim_);
  Point x(dim_);
  bool box_works = true;
  while (points.size() < count) {
    box_works = box_works && sample_from_box(x.data(), random);
    if (!box_works) hit_and_run(x.data(), points, random);
    points.add(x.data(), 0);
  }
  return points;
}

// Fails where the container is a small part of its box: thin and turned, or in high dimension.
bool Walls::sample_from_box(double* x, Random& random) const {
  for (int attempt = 0; attempt < 100; ++attempt) {
    for (int d = 0; d < dim_; ++d) x[d] = random.uniform(lower_[d], upper_[d]);
    if (clearance(x) > 0) return true;
  }
  std::fill_n(x, dim_, 0.0);
  return false;
}

// Jumps along random chords. Those that run along a wall or towards an earlier point follow the
// long axes of a thin container, which a uniformly random direction never does.
void Walls::hit_and_run(double* x, const Balls& earlier, Random& random) const {
  Point direction(dim_);
  for (int jump = 0; jump < std::min(8 + 2 * dim_, 40); ++jump) {
    for (double& entry : direction) entry = random.normal();
    if (jump % 3 == 1 && earlier.size() > 1) {
      const double* target = earlier.center(random.below(earlier.size() - 1));
      for (int d = 0; d < dim_; ++d) direction[d] = target[d] - x[d];
    } else if (jump % 3 == 2 && dim_ > 1) {
      const double* across = normal(random.below(count()));
      add_scaled(dim_, -dot(dim_, across, direction.data()), across, direction.data());
    }
    const auto [back, ahead] = chord(x, direction.data());
    add_scaled(dim_, random.uniform(back, ahead), direction.data(), x);
  }
}

}  // namespace malfatti
