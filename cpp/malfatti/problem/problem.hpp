// A problem as the solvers see it.
#pragma once

#include <memory>
#include <vector>

#include "malfatti/geometry/balls.hpp"
#include "malfatti/walls/walls.hpp"

namespace malfatti {

// Maximise the sum of weights[i] * r[i]^power within the walls and the radius bounds. With
// `ratios`, the radii are tied to r = ratios * s, and the sum of radii stands in for s.
//
// A spacing between balls is met by padding: every radius here, bounds included, is the true one
// plus `pad`, and the walls have been moved to suit. So only this class knows of it.
struct Problem {
  std::shared_ptr<const Walls> walls;
  int power = 1;
  std::vector<double> weights;  // the largest is 1
  std::vector<double> ratios;   // empty when the radii are free; the largest is 1
  std::vector<double> lower;
  std::vector<double> upper;
  double leeway = 0;  // how far below `lower` a radius may end and still count
  double pad = 0;
  double length = 1;  // a typical radius; for volume, the largest

  // Sets `length`. The container's volume is too costly to ask for, so it samples.
  void estimate_length();

  [[nodiscard]] int dim() const { return walls->dim(); }
  [[nodiscard]] const Periods& periods() const { return walls->periods(); }
  [[nodiscard]] Index size() const { return static_cast<Index>(weights.size()); }
  [[nodiscard]] bool tied() const { return !ratios.empty(); }

  // Volume favours a few large balls, so its packings have no one scale of size. On a line it is
  // the sum of radii, and counts as that.
  [[nodiscard]] bool by_volume() const { return power > 1; }
  [[nodiscard]] bool by_radii() const { return !by_volume(); }

  // The derivative of r^power. Beyond the inscribed ball it stays constant, so that soft balls
  // cannot gain from bursting the container.
  [[nodiscard]] double slope(double radius) const {
    double product = power;
    for (int i = 1; i < power; ++i) product *= std::clamp(radius - pad, 0.0, 1.0);
    return product;
  }

  // What slope() is the derivative of: r^power, for any radius that fits.
  [[nodiscard]] double worth(double radius) const {
    const double own = by_volume() ? radius - pad : radius;
    return slope(radius) * (own - std::min(own, 1.0) * (1 - 1.0 / power));
  }

  // The size of the contact forces.
  [[nodiscard]] double force() const { return slope(length); }

  // About what a typical ball is worth.
  [[nodiscard]] double ball_worth() const { return worth(length); }

  [[nodiscard]] double value(const std::vector<double>& radii) const;

  // The value if every ball were as large as it could be alone, less a rounding error.
  [[nodiscard]] double ceiling() const;

  // The largest s for which tied radii are within `limits` and fit in the container.
  [[nodiscard]] double common_size(const std::vector<double>& limits) const;
  [[nodiscard]] std::vector<double> tied_radii(double common) const;

  // Whether swapping two balls can change nothing.
  [[nodiscard]] bool alike(Index i, Index j) const;
  [[nodiscard]] bool all_alike() const;

  // The balls, the one that most deserves a large place first.
  [[nodiscard]] std::vector<Index> ranking() const;

  // Hands the largest of `places` to the most deserving ball, and so on down.
  [[nodiscard]] Balls assign(const Balls& places) const;

  // Brings radii within their bounds and ratios, keeping their size on average.
  void conform(Balls& balls) const;

  // Both: the balls of this problem in any `places`.
  [[nodiscard]] Balls occupy(const Balls& places) const;

  // Puts tied radii exactly in ratio, at their mean size or `largest` if that is less.
  void retie(Balls& balls, double largest = kInfinity) const;

  // Shrinks radii until nothing overlaps, and returns the value, or -infinity if that takes a ball
  // below its lower bound.
  double make_feasible(Balls& balls) const;

  // The same problem for some of the balls.
  [[nodiscard]] Problem select(const std::vector<Index>& indices) const;
};

}  // namespace malfatti
