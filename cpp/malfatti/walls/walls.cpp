#include "malfatti/walls/walls.hpp"

#include <utility>

namespace malfatti {
namespace {

constexpr int kMostProjections = 12;  // in a sharp corner they zigzag, and a search takes over
constexpr int kProbesPerShell = 32;
constexpr int kMostRejections = 100;

}  // namespace

Walls::Walls(WallSet set, Point lower, Point upper, Periods periods)
    : set_(std::move(set)),
      lower_(std::move(lower)),
      upper_(std::move(upper)),
      periods_(std::move(periods)) {
  if (set_.planes.count() >= PlaneIndex::kFewestPlanes) planes_.emplace(set_.planes);
  if (set_.obstacles.count() > 0)
    obstacles_.emplace(set_.obstacles.spheres(), 0, set_.obstacles.count());
  if (set_.segments.count() > 0) outline_.emplace(set_.segments);
}

Touch Walls::touch_outline(const double* x, double* outward) const {
  if (!outline_) return {kInfinity};
  const auto [edge, distance] = outline_->nearest(x);
  const double inset = set_.segments.inset();
  const Segments::Edge& nearest = set_.segments.edge(edge);
  set_.segments.touch(edge, x, outward);
  if (std::abs(distance + inset) < 1e-14) {  // on the edge, where only its direction can tell
    outward[0] = nearest.along[1];
    outward[1] = -nearest.along[0];
  } else if (distance + inset < 0) {
    for (int d = 0; d < 2; ++d) outward[d] = -outward[d];
  }
  return {distance};
}

template <class Dim>
NearestWall Walls::nearest_curved(Dim n, const double* x, double cap) const {
  NearestWall found{0, cap};
  const auto offer = [&](Index wall, double gap) {
    if (gap < found.distance) found = {wall, gap};
  };
  for (Index round = 0; round < set_.rounds.count(); ++round) {
    offer(set_.first_round() + round, set_.rounds.distance(n, round, x));
  }
  if (obstacles_) {
    obstacles_->visit(n, x, found.distance,
                      [&](Index i, double gap) { offer(set_.first_obstacle() + i, gap); });
  }
  if (outline_) {
    const auto [edge, gap] = outline_->nearest(x, found.distance);
    offer(gap + set_.segments.inset() > 1e-14 ? set_.first_segment() + edge : way_back(), gap);
  }
  return found;
}

bool Walls::crosses_a_plane(const double* x, double radius) const {
  double range = radius;
  if (!planes_) return set_.planes.clearance(dim(), x) < radius;
  planes_->visit(dim(), x, range, [&](Index /*plane*/, double gap) {
    if (gap < radius) range = -kInfinity;  // which ends the visit
  });
  return range < radius;
}

NearestWall Walls::nearest_plane(const double* x, double cap) const {
  if (!planes_) return set_.planes.nearest(x);
  NearestWall found{set_.planes.count() - 1, cap};
  with_dimension(dim(), [&](auto n) {
    planes_->visit(n, x, found.distance, [&](Index plane, double gap) {
      if (gap < found.distance || plane < found.wall) found = {plane, gap};
    });
  });
  return found;
}

NearestWall Walls::nearest(const double* x) const {
  const NearestWall plane = nearest_plane(x, kInfinity);
  const NearestWall curved = nearest_curved(dim(), x, plane.distance);
  return curved.distance < plane.distance ? curved : plane;
}

double Walls::clearance(const double* x, double cap) const {
  return with_dimension(dim(), [&](auto n) {
    const double least = planes_ ? nearest_plane(x, cap).distance : set_.planes.clearance(n, x);
    return flat() ? least : nearest_curved(n, x, std::min(least, cap)).distance;
  });
}

Chord Walls::chord(const double* x, const double* direction, double margin) const {
  Chord found = set_.planes.chord(x, direction, margin);
  set_.rounds.cut_chord(x, direction, margin, found);
  return std::isfinite(found.ahead - found.back) ? found : Chord{0, 0};
}

void Walls::move_inside(double* x, double margin) const {
  if (planes_ && clears(x, margin)) return;
  if (periods_.any()) return move_inside_walls(x, margin);
  if (flat()) return set_.planes.move_inside(x, margin);
  if (convex()) {
    const double share = std::min(chord(Point(dim()).data(), x, margin).ahead, 1.0);
    for (int d = 0; d < dim(); ++d) x[d] *= share;
    return;
  }
  for (int d = 0; d < dim(); ++d) x[d] = std::clamp(x[d], lower_[d], upper_[d]);
  const Point start(x, x + dim());
  if (step_inside(x, margin)) return;
  std::copy(start.begin(), start.end(), x);
  search_inside(x, margin);
}

// Towards the middle of a periodic container, but only along the axes that end in walls.
void Walls::move_inside_walls(double* x, double margin) const {
  Point across(x, x + dim());
  for (const int axis : periods_.axes()) across[axis] = 0;
  const double share = std::min(chord(Point(dim()).data(), across.data(), margin).ahead, 1.0);
  for (int d = 0; d < dim(); ++d) x[d] *= periods_.wraps(d) ? 1 : share;
}

bool Walls::step_inside(double* x, double margin) const {
  Point outward(dim());
  for (int step = 0; step < kMostProjections; ++step) {
    const auto [wall, gap] = nearest(x);
    if (gap >= margin) return true;
    touch(dim(), wall, x, outward.data());
    const double rounding = 1e-15 * (1 + std::sqrt(dot(dim(), x, x)));
    add_scaled(dim(), gap - margin - rounding, outward.data(), x);
  }
  return false;
}

// Tries random points ever further away.
void Walls::search_inside(double* x, double margin) const {
  Random random(0);
  Point y(dim());
  const double diameter = distance(dim(), lower_.data(), upper_.data());
  const double least = std::max(margin - clearance(x), 1e-15);
  for (int shell = 0; std::ldexp(least, shell) < diameter; ++shell) {
    const double reach = std::ldexp(least, shell);
    for (int probe = 0; probe < kProbesPerShell; ++probe) {
      for (int d = 0; d < dim(); ++d) y[d] = x[d] + reach * random.uniform(-1, 1);
      if (clearance(y.data(), margin) < margin) continue;
      std::copy(y.begin(), y.end(), x);
      return;
    }
  }
  std::fill_n(x, dim(), 0.0);
}

Balls Walls::sample(Index count, Random& random) const {
  Balls points(dim());
  Point x(dim());
  bool directly = true;
  while (points.size() < count) {
    directly = directly && sample_directly(x.data(), random);
    if (!directly && convex()) {
      hit_and_run(x.data(), points, random);
    } else if (!directly) {  // Next to nothing is free, and being near it must do.
      if (outline_) outline_->sample(x.data(), random);
      if (!outline_) hit_and_run(x.data(), points, random);
      move_inside(x.data(), 1e-3);
    }
    points.add(x.data(), 0);
  }
  return points;
}

// Fails where the container is a small part of its box: thin and turned, or in high dimension.
bool Walls::sample_directly(double* x, Random& random) const {
  for (int attempt = 0; attempt < kMostRejections; ++attempt) {
    if (outline_) {
      outline_->sample(x, random);
    } else {
      for (int d = 0; d < dim(); ++d) x[d] = random.uniform(lower_[d], upper_[d]);
    }
    if (clearance(x, 1e-9) > 0) return true;
  }
  std::fill_n(x, dim(), 0.0);
  return false;
}

// Jumps along random chords. Those that run along a wall or parallel to two earlier points follow
// the long axes of a thin container, which a uniformly random direction never does.
void Walls::hit_and_run(double* x, const Balls& earlier, Random& random) const {
  Point direction(dim());
  Point across(dim());
  for (int jump = 0; jump < std::min(8 + 2 * dim(), 40); ++jump) {
    for (double& entry : direction) entry = random.normal();
    if (jump % 3 == 1 && earlier.size() > 2) {
      // A direction that depended on x would favour the middle.
      const double* from = earlier.center(random.below(earlier.size() - 1));
      const double* to = earlier.center(random.below(earlier.size() - 1));
      for (int d = 0; d < dim(); ++d) direction[d] = to[d] - from[d];
    } else if (jump % 3 == 2 && dim() > 1 && set_.planes.count() > 0) {
      touch(dim(), random.below(set_.planes.count()), x, across.data());
      add_scaled(dim(), -dot(dim(), across.data(), direction.data()), across.data(),
                 direction.data());
    }
    const auto [back, ahead] = chord(x, direction.data());
    add_scaled(dim(), random.uniform(back, ahead), direction.data(), x);
  }
}

Point Walls::sample_boundary(Random& random) const {
  Point direction(dim());
  Point x(dim());
  double reach = 0;
  if (convex()) {
    for (double& entry : direction) entry = random.normal();
    reach = chord(x.data(), direction.data()).ahead;
  } else {
    x = sample(1, random).centers;
    reach = touch(dim(), nearest(x.data()).wall, x.data(), direction.data()).distance;
  }
  add_scaled(dim(), reach, direction.data(), x.data());
  for (const int axis : periods_.axes()) x[axis] = lower_[axis];
  return x;
}

}  // namespace malfatti
