#include "malfatti/problem/problem.hpp"

#include <tuple>

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/geometry/shrink_apart.hpp"

namespace malfatti {
namespace {

// The mean distance from a random point to the nearest of `count` others.
double mean_gap(const Walls& walls, Index count) {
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

}  // namespace

void Problem::estimate_length() {
  length = std::min(1.0, *std::max_element(upper.begin(), upper.end()));
  if (by_volume()) return;
  // Random points lie about one radius apart in low dimension, and two in high.
  const double radius = mean_gap(*walls, size()) / std::clamp(dim() / 3.0, 1.0, 2.0);
  if (!tied()) {
    length = std::max(std::min(length, radius), pad);
    return;
  }
  double bulk = 0;
  for (const double ratio : ratios) bulk += std::pow(ratio, dim()) / static_cast<double>(size());
  const double mean = std::accumulate(ratios.begin(), ratios.end(), 0.0) / size();
  length = std::max(mean * std::min(length, radius / std::pow(bulk, 1.0 / dim())), pad);
}

double Problem::value(const std::vector<double>& radii) const {
  double sum = 0;
  const double padding = by_volume() ? 0 : pad;
  for (Index i = 0; i < size(); ++i) sum += weights[i] * (worth(radii[i]) - padding);
  return sum;
}

double Problem::ceiling() const {
  std::vector<double> radii = upper;
  for (double& radius : radii) radius = std::min(radius, 1.0);
  if (tied()) radii = tied_radii(common_size(radii));
  return value(radii) * (1 - 1e-12);
}

double Problem::common_size(const std::vector<double>& limits) const {
  double common = 1 - pad;
  for (Index i = 0; i < size(); ++i) {
    if (ratios[i] > 0) common = std::min(common, (limits[i] - pad) / ratios[i]);
  }
  return common;
}

std::vector<double> Problem::tied_radii(double common) const {
  std::vector<double> radii = ratios;
  for (double& radius : radii) radius = pad + radius * common;
  return radii;
}

bool Problem::alike(Index i, Index j) const {
  if (tied()) return ratios[i] == ratios[j];
  return weights[i] == weights[j] && lower[i] == lower[j] && upper[i] == upper[j];
}

bool Problem::all_alike() const {
  for (Index i = 1; i < size(); ++i) {
    if (!alike(0, i)) return false;
  }
  return true;
}

std::vector<Index> Problem::ranking() const {
  const auto claim = [&](Index i) {
    const double largest = std::min(upper[i], 1.0);
    return std::tuple(tied() ? ratios[i] : weights[i] * largest * slope(largest), lower[i]);
  };
  std::vector<Index> order(size());
  std::iota(order.begin(), order.end(), 0);
  const auto before = [&](Index a, Index b) { return claim(a) > claim(b); };
  if (!std::is_sorted(order.begin(), order.end(), before))
    std::stable_sort(order.begin(), order.end(), before);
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
  if (tied()) retie(balls, common_size(upper));
}

Balls Problem::occupy(const Balls& places) const {
  Balls balls = assign(places);
  conform(balls);
  return balls;
}

void Problem::retie(Balls& balls, double largest) const {
  const double mean =
      (std::accumulate(balls.radii.begin(), balls.radii.end(), 0.0) - pad * size()) /
      std::accumulate(ratios.begin(), ratios.end(), 0.0);
  balls.radii = tied_radii(std::min(mean, largest));
}

double Problem::make_feasible(Balls& balls) const {
  for (Index i = 0; i < size(); ++i) {
    double room = walls->clearance(balls.center(i), std::max(balls.radii[i], 0.0));
    if (room < std::min(balls.radii[i], lower[i] - leeway) && 0 < lower[i] && lower[i] < 1) {
      walls->move_inside(balls.center(i), lower[i]);  // It cannot shrink, so it must move.
      room = walls->clearance(balls.center(i));
    }
    if (room < 0) walls->move_inside(balls.center(i), room = 0);
    balls.radii[i] = std::max(std::min({balls.radii[i], room, upper[i]}), 0.0);
  }
  shrink_apart(balls, periods(), tied() ? std::vector<double>(size(), pad) : lower);
  // A ball of ratio 0 has no say in the common size.
  if (pad > 0 && *std::min_element(balls.radii.begin(), balls.radii.end()) < pad - leeway)
    return -kInfinity;
  if (tied()) balls.radii = tied_radii(common_size(balls.radii));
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
  return {walls, power, pick(weights), pick(ratios), pick(lower), pick(upper), leeway, pad, length};
}

}  // namespace malfatti
