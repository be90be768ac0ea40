#include "malfatti/walls/symmetries.hpp"

#include <numbers>

namespace malfatti {
namespace {

constexpr double kTolerance = 1e-5;
constexpr int kMostDimensions = 8;
constexpr Index kMostElements = 120;
constexpr Index kMostWallsToBisect = 24;
constexpr Index kTestPoints = 40;

// Between any two planes, and through the middle of the box around the container.
Group possible_mirrors(const Walls& walls) {
  const int n = walls.dim();
  Group mirrors;
  const Point origin(n);
  Point one(n);
  Point normal(n);
  // No clearance shows that a mirror mixes up the axes that wrap.
  const Index bisected = walls.periods().any() ? 0 : std::min(walls.count(), kMostWallsToBisect);
  for (Index wall = 0; wall < bisected && walls.is_flat(wall); ++wall) {
    const double distance = walls.touch(n, wall, origin.data(), one.data()).distance;
    for (Index other = 0; other < wall; ++other) {
      const double offset = walls.touch(n, other, origin.data(), normal.data()).distance - distance;
      add_scaled(n, -1, one.data(), normal.data());
      if (dot(n, normal.data(), normal.data()) > kTolerance)
        mirrors.push_back(Isometry::reflection(normal, offset));
    }
  }
  const auto through_middle = [&](int a, int b, double slope) {
    normal = origin;
    normal[b] = slope;
    normal[a] = 1;
    const double offset = (dot(n, normal.data(), walls.lower().data()) +
                           dot(n, normal.data(), walls.upper().data())) /
                          2;
    mirrors.push_back(Isometry::reflection(normal, offset));
  };
  const Periods& periods = walls.periods();
  for (int a = 0; a < n && (!walls.flat() || periods.any()); ++a) {
    for (int b = 0; b <= a; ++b) {
      if (!periods.any() || periods.side(a) == periods.side(b)) through_middle(a, b, 1);
    }
  }
  if (walls.has_rounds() && n > 1) through_middle(0, 1, std::numbers::sqrt3);  // of a hexagon
  return mirrors;
}

bool keeps_clearances(const Walls& walls, const Isometry& isometry, const Balls& points) {
  Point image(walls.dim());
  for (Index p = 0; p < points.size(); ++p) {
    isometry.apply(points.center(p), image.data());
    if (!(std::abs(walls.clearance(image.data()) - walls.clearance(points.center(p))) < kTolerance))
      return false;
  }
  return true;
}

bool holds(const Group& group, const Isometry& isometry) {
  return std::any_of(group.begin(), group.end(),
                     [&](const Isometry& element) { return element.same_as(isometry); });
}

// All products of the generators, or nothing if there are more than `most`.
Group generate(int dim, const Group& generators, Index most) {
  Group group{Isometry(dim)};
  for (Index at = 0; at < std::ssize(group); ++at) {
    for (const Isometry& generator : generators) {
      Isometry product = generator.after(group[at]);
      if (!holds(group, product)) group.push_back(std::move(product));
    }
    if (std::ssize(group) > most) return {};
  }
  return group;
}

}  // namespace

Isometry::Isometry(int dim) : dim_(dim), rows_(Index{dim} * (dim + 1)) {
  for (Index d = 0; d < dim; ++d) rows_[d * (dim + 2)] = 1;
}

Isometry Isometry::reflection(const Point& normal, double offset) {
  const auto n = static_cast<int>(normal.size());
  Isometry mirror(n);
  const double factor = 2 / dot(n, normal.data(), normal.data());
  for (Index d = 0; d < n; ++d) {
    double* row = &mirror.rows_[d * (n + 1)];
    add_scaled(n, -factor * normal[d], normal.data(), row);
    row[n] = factor * normal[d] * offset;
  }
  return mirror;
}

void Isometry::apply(const double* x, double* image) const {
  for (Index d = 0; d < dim_; ++d) {
    const double* row = &rows_[d * (dim_ + 1)];
    image[d] = dot(dim_, row, x) + row[dim_];
  }
}

Balls Isometry::moved(const Balls& balls) const {
  Balls images = balls;
  for (Index i = 0; i < balls.size(); ++i) apply(balls.center(i), images.center(i));
  return images;
}

Isometry Isometry::after(const Isometry& first) const {
  const int width = dim_ + 1;
  Isometry product = *this;
  for (Index d = 0; d < dim_; ++d) {
    double* row = &product.rows_[d * width];
    std::fill_n(row, dim_, 0.0);
    for (Index e = 0; e < dim_; ++e)
      add_scaled(width, rows_[d * width + e], &first.rows_[e * width], row);
  }
  return product;
}

bool Isometry::same_as(const Isometry& other) const {
  return std::equal(rows_.begin(), rows_.end(), other.rows_.begin(),
                    [](double a, double b) { return std::abs(a - b) < 100 * kTolerance; });
}

Group find_symmetries(const Walls& walls) {
  const int n = walls.dim();
  if (n > kMostDimensions) return {Isometry(n)};
  Random random(0);
  const Balls points = walls.sample(kTestPoints, random);
  Group group{Isometry(n)};
  Group generators;
  for (const Isometry& mirror : possible_mirrors(walls)) {
    if (holds(group, mirror) || !keeps_clearances(walls, mirror, points)) continue;
    generators.push_back(mirror);
    Group larger = generate(n, generators, kMostElements);
    if (larger.empty()) break;
    group = std::move(larger);
  }
  return group;
}

}  // namespace malfatti
