#include "malfatti/geometry/shrink_apart.hpp"

#include "malfatti/geometry/pairs.hpp"
#include "malfatti/support/rounding.hpp"

namespace malfatti {
namespace {

constexpr double kLeastSquarable = 1e-150;  // The squares of shorter lengths lose digits.

// Less what rounding may have added to squares that underflow.
double safe_distance(int dim, const double* a, const double* b) {
  const double squared = squared_distance(dim, a, b);
  if (squared >= kLeastSquarable * kLeastSquarable) return std::sqrt(squared);
  return std::sqrt(std::max(squared - dim * std::numeric_limits<double>::denorm_min(), 0.0));
}

}  // namespace

void shrink_apart(Balls& balls, const Periods& periods, const std::vector<double>& floors,
                  double spacing) {
  Balls reach = balls;
  for (double& radius : reach.radii) {
    radius = (radius + spacing / 2) * (1 + 1e-9);
    if (radius > 0) radius = std::max(radius, 1e-5 * kLeastSquarable);
  }
  std::vector<Pair> pairs;
  find_pairs(reach, periods, pairs);

  const std::vector<double> given = balls.radii;
  Periods::Place place;
  for (const auto [i, j, image] : pairs) {
    double own = std::min(floors[i], given[i]);
    double other = std::min(floors[j], given[j]);
    const int roundings = balls.dim + (own + other + spacing > 0 ? 16 : 10);
    double apart =
        safe_distance(balls.dim, balls.center(i), periods.moved(balls.center(j), image, place));
    // Adding a side rounds in proportion to the side, and not to the distance.
    if (image != 0) apart = std::max(apart - periods.rounding(), 0.0);
    const double room = (1 - roundings * kRoundoff) * apart - spacing;
    if (given[i] + given[j] <= room) continue;
    if (room < 0) {
      balls.radii[j] = room;
      continue;
    }
    if (own + other >= room) own = other = 0;
    const double factor = (room - own - other) / ((given[i] - own) + (given[j] - other));
    balls.radii[i] = std::min(balls.radii[i], own + factor * (given[i] - own));
    balls.radii[j] = std::min(balls.radii[j], other + factor * (given[j] - other));
  }
}

}  // namespace malfatti
