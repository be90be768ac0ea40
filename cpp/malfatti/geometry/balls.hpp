// A set of balls, and arithmetic on points. `Dim` is int or a constant from with_dimension.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "malfatti/support/dispatch.hpp"

namespace malfatti {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

using Point = std::vector<double>;

template <class Dim>
double dot(Dim n, const double* a, const double* b) {
  double sum = 0;
  for (int d = 0; d < n; ++d) sum += a[d] * b[d];
  return sum;
}

template <class Dim>
double squared_distance(Dim n, const double* a, const double* b) {
  double sum = 0;
  for (int d = 0; d < n; ++d) sum += (a[d] - b[d]) * (a[d] - b[d]);
  return sum;
}

template <class Dim>
double distance(Dim n, const double* a, const double* b) {
  return std::sqrt(squared_distance(n, a, b));
}

// to += factor * from
template <class Dim>
void add_scaled(Dim n, double factor, const double* from, double* to) {
  for (int d = 0; d < n; ++d) to[d] += factor * from[d];
}

// About how many of `count` equal balls lie in one layer of a packing.
inline double balls_per_layer(Index count, int dim) {
  return std::pow(static_cast<double>(count), 1 - 1.0 / dim);
}

// The indices of `keys`, largest key first; ties keep their order.
inline std::vector<Index> descending_order(const std::vector<double>& keys) {
  std::vector<Index> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  if (std::is_sorted(keys.rbegin(), keys.rend())) return order;
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return keys[a] > keys[b]; });
  return order;
}

// Of the indices below `size`, the `count` of least key, in that order; all, if there are fewer.
template <class Key>
std::vector<Index> lowest(Index size, Index count, Key key) {
  std::vector<std::pair<double, Index>> keyed(size);
  for (Index i = 0; i < size; ++i) keyed[i] = {key(i), i};
  const auto end = keyed.begin() + std::min(count, size);
  std::nth_element(keyed.begin(), end, keyed.end());
  std::sort(keyed.begin(), end);
  std::vector<Index> indices;
  for (auto at = keyed.begin(); at != end; ++at) indices.push_back(at->second);
  return indices;
}

struct Balls {
  int dim = 0;
  std::vector<double> centers;  // ball by ball
  std::vector<double> radii;

  Balls() = default;
  explicit Balls(int dimension, Index count = 0)
      : dim(dimension), centers(count * dimension), radii(count) {}

  [[nodiscard]] Index size() const { return static_cast<Index>(radii.size()); }
  [[nodiscard]] const double* center(Index i) const { return centers.data() + i * dim; }
  double* center(Index i) { return centers.data() + i * dim; }

  [[nodiscard]] double mean_radius() const {
    return std::accumulate(radii.begin(), radii.end(), 0.0) / std::max(size(), Index{1});
  }

  void add(const double* x, double radius) {
    centers.insert(centers.end(), x, x + dim);
    radii.push_back(radius);
  }

  void set(Index i, const double* x, double radius) {
    std::copy_n(x, dim, center(i));
    radii[i] = radius;
  }

  [[nodiscard]] Balls select(const std::vector<Index>& indices) const {
    Balls chosen(dim);
    for (const Index i : indices) chosen.add(center(i), radii[i]);
    return chosen;
  }
};

// Extends orthonormal `axes` by what is new in `direction`, unless that is shorter than `least`.
inline void add_axis(Balls& axes, Point direction, double least) {
  const int n = axes.dim;
  for (Index a = 0; a < axes.size(); ++a)
    add_scaled(n, -dot(n, axes.center(a), direction.data()), axes.center(a), direction.data());
  const double length = std::sqrt(dot(n, direction.data(), direction.data()));
  if (!(length > std::max(least, 0.0))) return;
  for (double& entry : direction) entry /= length;
  axes.add(direction.data(), 0);
}

}  // namespace malfatti
