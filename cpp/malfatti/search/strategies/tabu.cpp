#include "malfatti/search/strategies/tabu.hpp"

namespace malfatti {
namespace {

constexpr double kTabuPenalty = 0.2;  // about what moving one ball elsewhere loses
constexpr double kSamePlace = 0.15;   // in radii: soft balls lie a little off their hard places
constexpr double kLargestTabuShare = 0.4;  // of the balls; more would also bar close variants
constexpr std::size_t kMostTabuGroups = 200;

bool has_ball(const Balls& balls, const double* center, double radius) {
  const double tolerance = kSamePlace * radius;
  return with_dimension(balls.dim, [&](auto n) {
    for (Index i = 0; i < balls.size(); ++i) {
      if (squared_distance(n, &balls.centers[i * n], center) < tolerance * tolerance)
        return std::abs(balls.radii[i] - radius) < tolerance / 3;
    }
    return false;
  });
}

}  // namespace

bool Tabu::learn(const Solution& solution) {
  if (!solution.converged || found_in(solution.balls)) return false;
  std::vector<double> loads(solution.balls.size());
  for (const Contact& contact : solution.contacts) {
    loads[contact.ball] += contact.multiplier;
    if (contact.kind == ConstraintKind::kPair) loads[contact.other] += contact.multiplier;
  }
  std::vector<Index> loaded = descending_order(loads);
  const double noise = 1e-6 * loads[loaded[0]];
  std::erase_if(loaded, [&](Index i) { return loads[i] <= noise; });
  if (loaded.empty() || std::ssize(loaded) > kLargestTabuShare * solution.balls.size())
    return false;
  if (groups_.size() == kMostTabuGroups) groups_.erase(groups_.begin());
  groups_.push_back(solution.balls.select(loaded));
  return true;
}

void Tabu::penalise(Optimum& optimum) const {
  if (optimum.tabu || !found_in(optimum.balls)) return;
  optimum.tabu = true;
  optimum.relaxed.merit -= kTabuPenalty * problem_.ball_worth();
}

bool Tabu::found_in(const Balls& balls) const {
  return std::any_of(groups_.begin(), groups_.end(), [&](const Balls& group) {
    for (Index i = 0; i < group.size(); ++i) {
      if (!has_ball(balls, group.center(i), group.radii[i])) return false;
    }
    return true;
  });
}

}  // namespace malfatti
