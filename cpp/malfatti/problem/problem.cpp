#include "malfatti/problem/problem.hpp"

#include <tuple>

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/geometry/shrink_apart.hpp"

namespace malfatti {
namespace {

// The mean distance from a random point to the nearest of `count` others.
double spacing(const Walls& walls, Index count) {
  constexpr Index kMostPoints = 2000;
  Random random(0);
  const Index points = std::min(count, kMostPoints);
  double sum = 0;
  Index probes = 0;
  while (probes < 48) {
    const BallIndex index(walls.sample(points + 1, random));
    for (Index i = 0; i <= std::min<Index>(points, 200); ++i, ++probes) {
      sum += index.clearance(index.balls().center(i), kInfinity, i);
    }
  }
  const double thinning = static_cast<double>(points) / static_cast<double>(count);
  return sum / static_cast<double>(probes) * std::pow(thinning, 1.0 / walls.dim());
}

// The largest s for which ratios * s is within `limits`.
double common_size(const std::vector<double>& ratios, const std::vector<double>& limits) {
  double size = kInfinity;
  for (std::size_t i = 0; i < ratios.size(); ++i) {
    if (ratios[i] > 0) size = std::min(size, limits[i] / ratios[i]);
  }
  return size;
}

void tie(const std::vector<double>& ratios, double size, std::vector<double>& radii) {
  for (std::size_t i = 0; i < ratios.size(); ++i) radii[i] = ratios[i] * size;
}

}  // namespace

void Problem::estimate_length() {
  length = std::min(1.0, *std::max_element(upper.begin(), upper.end()));
  if (by_volume()) return;
  // Random points lie about one radius apart in low dimension, and two in high.
  const double radius = spacing(*walls, size()) / std::clamp(dim() / 3.0, 1.0, 2.0);
  if (!tied()) {
    length = std::min(length, radius);
    return;
  }
  double bulk = 0;
  for (const double ratio : ratios) bulk += std::pow(ratio, dim()) / static_cast<double>(size());
  const double mean = std::accumulate(ratios.begin(), ratios.end(), 0.0) / size();
  length = mean * std::min(length, radius / std::pow(bulk, 1.0 / dim()));
}

double Problem::value(const std::vector<double>& radii) const {
  double sum = 0;
  for (Index i = 0; i < size(); ++i) sum += weights[i] * worth(radii[i]);
  return sum;
}

double Problem::ceiling() const {
  std::vector<double> radii = upper;
  for (double& radius : radii) radius = std::min(radius, 1.0);
  if (tied()) tie(ratios, common_size(ratios, radii), radii);
  return value(radii) * (1 - 1e-12);
}

bool Problem::alike(Index i, Index j) const {
  if (tied()) return ratios[i] == ratios[j];
  return weights[i] == weights[j] && lower[i] == lower[j] && upper[i] == upper[j];
}

std::vector<Index> Problem::ranking() const {
  const auto claim = [&](Index i) {
    const double largest = std::min(upper[i], 1.0);
    return std::tuple(tied() ? ratios[i] : weights[i] * largest * slope(largest), lower[i]);
  };
  std::vector<Index> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return claim(a) > claim(b); });
  return order;
}

Balls Problem::assign(const Balls& places) const {
  const std::vector<Index> by_size = descending_order(places.radii);
  const std::vector<Index> by_claim = ranking();
  Balls balls(dim(), size());
  for (Index rank = 0; rank < size(); ++rank) {
    balls.set(by_claim[rank], places.center(by_size[rank]), places.radii[by_size[rank]]);
  }
  return balls;
}

void Problem::conform(Balls& balls) const {
  for (Index i = 0; i < size(); ++i) {
    balls.radii[i] = std::min({std::max(balls.radii[i], lower[i]), upper[i], 1.0});
  }
  if (tied()) retie(balls, std::min(common_size(ratios, upper), 1.0));
}

void Problem::retie(Balls& balls, double largest) const {
  const double mean = std::accumulate(balls.radii.begin(), balls.radii.end(), 0.0) /
                      std::accumulate(ratios.begin(), ratios.end(), 0.0);
  tie(ratios, std::min(mean, largest), balls.radii);
}

double Problem::make_feasible(Balls& balls) const {
  for (Index i = 0; i < size(); ++i) {
    double room = walls->clearance(balls.center(i));
    if (room < 0) walls->move_inside(balls.center(i), room = 0);
    balls.radii[i] = std::max(std::min({balls.radii[i], room, upper[i]}), 0.0);
  }
  shrink_apart(balls);
  if (tied()) tie(ratios, common_size(ratios, balls.radii), balls.radii);
  for (Index i = 0; i < size(); ++i) {
    if (!(balls.radii[i] >= lower[i] - leeway)) return -kInfinity;
  }
  return value(balls.radii);
}

Problem Problem::select(const std::vector<Index>& indices) const {
  const auto pick = [&](const std::vector<double>& all) {
    std::vector<double> some;
    if (all.empty()) return some;
    for (const Index i : indices) some.push_back(all[i]);
    return some;
  };
  return {walls, power, pick(weights), pick(ratios), pick(lower), pick(upper), leeway, length};
}

}  // namespace malfatti
