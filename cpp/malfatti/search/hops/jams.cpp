#include "malfatti/search/hops/jams.hpp"

#include "malfatti/search/settings.hpp"

namespace malfatti {

using namespace settings::jams;

namespace {

bool has_ball(const Balls& balls, const double* center, double radius) {
  const double tolerance = kSamePlace * radius;
  return with_dimension(balls.dim, [&](auto n) {
    for (Index i = 0; i < balls.size(); ++i) {
      if (squared_distance(n, &balls.centers[i * n], center) < tolerance * tolerance) {
        return std::abs(balls.radii[i] - radius) < kSameRadius * radius;
      }
    }
    return false;
  });
}

}  // namespace

bool Jams::learn(const Solution& solution) {
  if (!solution.converged || found_in(solution.balls)) return false;
  std::vector<double> loads(solution.balls.size());
  for (const Contact& contact : solution.contacts) {
    loads[contact.ball] += contact.multiplier;
    if (contact.kind == ConstraintKind::kPair) loads[contact.other] += contact.multiplier;
  }
  std::vector<Index> loaded = descending_order(loads);
  const double least = kLeastLoad * loads[loaded[0]];
  std::erase_if(loaded, [&](Index i) { return loads[i] <= least; });
  if (loaded.empty() || std::ssize(loaded) > kLargestShare * solution.balls.size()) return false;
  if (jams_.size() == kMostJams) jams_.erase(jams_.begin());
  jams_.push_back(solution.balls.select(loaded));
  return true;
}

bool Jams::found_in(const Balls& balls) const {
  return std::any_of(jams_.begin(), jams_.end(), [&](const Balls& jam) {
    for (Index i = 0; i < jam.size(); ++i) {
      if (!has_ball(balls, jam.center(i), jam.radii[i])) return false;
    }
    return true;
  });
}

}  // namespace malfatti
