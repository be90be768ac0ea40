#include "malfatti/walls/walls.hpp"

#include <utility>

namespace malfatti {

Walls::Walls(Planes planes, Point lower, Point upper)
    : planes_(std::move(planes)), lower_(std::move(lower)), upper_(std::move(upper)) {}

NearestWall Walls::nearest(const double* x) const { return planes_.nearest(x); }

double Walls::clearance(const double* x) const {
  return with_dimension(dim(), [&](auto n) { return planes_.clearance(n, x); });
}

Chord Walls::chord(const double* x, const double* direction, double margin) const {
  const Chord found = planes_.chord(x, direction, margin);
  return std::isfinite(found.ahead - found.back) ? found : Chord{0, 0};
}

void Walls::move_inside(double* x, double margin) const { planes_.move_inside(x, margin); }

Balls Walls::sample(Index count, Random& random) const {
  Balls points(dim());
  Point x(dim());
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
    for (int d = 0; d < dim(); ++d) x[d] = random.uniform(lower_[d], upper_[d]);
    if (clearance(x) > 0) return true;
  }
  std::fill_n(x, dim(), 0.0);
  return false;
}

// Jumps along random chords. Those that run along a wall or towards an earlier point follow the
// long axes of a thin container, which a uniformly random direction never does.
void Walls::hit_and_run(double* x, const Balls& earlier, Random& random) const {
  Point direction(dim());
  Point across(dim());
  for (int jump = 0; jump < std::min(8 + 2 * dim(), 40); ++jump) {
    for (double& entry : direction) entry = random.normal();
    if (jump % 3 == 1 && earlier.size() > 1) {
      const double* target = earlier.center(random.below(earlier.size() - 1));
      for (int d = 0; d < dim(); ++d) direction[d] = target[d] - x[d];
    } else if (jump % 3 == 2 && dim() > 1) {
      touch(dim(), random.below(count()), x, across.data());
      add_scaled(dim(), -dot(dim(), across.data(), direction.data()), across.data(),
                 direction.data());
    }
    const auto [back, ahead] = chord(x, direction.data());
    add_scaled(dim(), random.uniform(back, ahead), direction.data(), x);
  }
}

}  // namespace malfatti
