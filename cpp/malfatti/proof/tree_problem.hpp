// What a proof tree decides: is any packing worth `target` or more? docs/bounds.md derives the
// rules that answer it, and their allowances for rounding.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "malfatti/support/rounding.hpp"

namespace malfatti::proof {

// A sphere, or a cylinder that is round on the first axes, as many as its centre has.
struct Round {
  std::vector<double> center;
  double radius = 0;

  [[nodiscard]] int axes() const { return static_cast<int>(center.size()); }

  [[nodiscard]] double distance_to(const double* x) const {
    double squared = 0;
    for (int a = 0; a < axes(); ++a) squared += (x[a] - center[a]) * (x[a] - center[a]);
    return std::sqrt(squared);
  }
};

// The variables are the centres, ball by ball, and then the sizes: one for each ball, or one for
// all. Ball i has radius ratios[i] * size. A packing is worth the sum of weights[j] * size_j^power.
// Every number here counts as exact.
struct TreeProblem {
  int dim = 0;
  int power = 1;
  std::vector<double> normals;  // row by row; normal · centre + radius <= offset
  std::vector<double> offsets;
  std::vector<Round> rounds;     // distance from the centre + radius <= the wall's radius
  std::vector<Round> obstacles;  // distance from the centre - radius >= the obstacle's radius
  double spacing = 0;            // the least distance between two balls
  std::vector<double> ratios;    // in [0, 1]
  std::vector<double> weights;
  std::vector<double> prefix_caps;  // sizes 0 to j together are worth at most prefix_caps[j]
  std::vector<double> lower;        // of every variable
  std::vector<double> upper;
  std::vector<std::pair<int, int>> order;  // variable `first` is at least variable `second`
  double target = 0;

  [[nodiscard]] int balls() const { return static_cast<int>(ratios.size()); }
  [[nodiscard]] int walls() const { return static_cast<int>(offsets.size()); }
  [[nodiscard]] int sizes() const { return static_cast<int>(weights.size()); }
  [[nodiscard]] int variables() const { return static_cast<int>(lower.size()); }
  [[nodiscard]] int first_size() const { return balls() * dim; }
  [[nodiscard]] int size_of(int ball) const { return first_size() + (sizes() == 1 ? 0 : ball); }
  // Whether the value is the one size.
  [[nodiscard]] bool tied() const { return sizes() == 1 && power == 1; }

  // Whether size j is known to be at most size j - 1.
  [[nodiscard]] bool follows(int j) const {
    const std::pair pair{first_size() + j - 1, first_size() + j};
    return j > 0 && std::find(order.begin(), order.end(), pair) != order.end();
  }

  // From x to the nearest wall; negative outside.
  [[nodiscard]] double clearance(const double* x) const {
    double least = std::numeric_limits<double>::infinity();
    for (int wall = 0; wall < walls(); ++wall) {
      double room = offsets[wall];
      for (int a = 0; a < dim; ++a) room -= normals[wall * dim + a] * x[a];
      least = std::min(least, room);
    }
    for (const Round& wall : rounds) least = std::min(least, wall.radius - wall.distance_to(x));
    for (const Round& each : obstacles) least = std::min(least, each.distance_to(x) - each.radius);
    return least;
  }

  [[nodiscard]] double raised(double size) const {
    double result = size;
    for (int factors = 1; factors < power; ++factors) result *= size;
    return result;
  }

  // A length above the rounding error of any one rule, all of which add up O(dim) lengths.
  [[nodiscard]] double slack() const {
    double reach = std::max(spacing, 1.0);
    for (const auto* kind : {&rounds, &obstacles}) {
      for (const auto& [center, radius] : *kind) {
        for (const double x : center) reach = std::max(reach, std::abs(x) + std::abs(radius));
      }
    }
    for (int v = 0; v < variables(); ++v) reach = std::max({reach, -lower[v], upper[v]});
    return 16 * (dim + 8) * kEps * dim * reach;
  }

  // The same for values, relative to the sum of their magnitudes.
  [[nodiscard]] double value_error() const { return 4 * (sizes() + power + 8) * kEps; }
};

struct Interval {
  double low;
  double high;

  [[nodiscard]] double width() const { return high - low; }
  [[nodiscard]] double middle() const { return 0.5 * (low + high); }
};

inline double nearest(const Interval& interval, double x) {
  return std::max({interval.low - x, x - interval.high, 0.0});
}

inline Interval hull(const Interval& a, const Interval& b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

// Returns false if nothing is left.
inline bool narrow_to(Interval& interval, const Interval& limits) {
  interval = {std::max(interval.low, limits.low), std::min(interval.high, limits.high)};
  return interval.low <= interval.high;
}

// An interval for each variable.
using Box = std::vector<Interval>;

}  // namespace malfatti::proof
