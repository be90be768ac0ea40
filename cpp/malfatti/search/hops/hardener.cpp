#include "malfatti/search/hops/hardener.hpp"

#include <utility>

#include "malfatti/local/harden.hpp"
#include "malfatti/search/settings.hpp"

namespace malfatti {

using namespace settings::hardener;

void Hardener::consider(Balls balls, double softness, double forecast, Operator source,
                        double best) {
  const Index steps = problem_.size() > kCrowd ? kCrowdSteps : kSteps;
  const double needed = std::max(best, contender_.forecast);
  const auto promising = [&] {
    return forecast > needed - kMargin * softness * problem_.ball_worth();
  };
  while (promising() && softness > kHardenBelow && !stop_.fired()) {
    softness /= kStiffening;
    const Relaxed relaxed = relaxer_.relax(
        problem_, balls, {.softness = softness, .most_steps = steps, .needed = needed});
    if (relaxed.abandoned && !stop_.fired()) return;
    forecast = relaxed.forecast;
  }
  if (!promising() || forecast <= contender_.forecast) return;
  contender_ = {std::move(balls), softness, forecast, source};
  waiting_ = true;
}

std::optional<std::pair<Solution, Operator>> Hardener::finish_due(double best) {
  if (contender_.forecast < best - kMargin * contender_.softness * problem_.ball_worth())
    waiting_ = false;
  if (--rest_ > 0 || !waiting_) return std::nullopt;
  waiting_ = false;
  Solution solution =
      harden(problem_, contender_.balls, contender_.softness, stop_, settings::kQuickBudget);
  if (may_rest())
    rest_ =
        solution.converged ? problem_.size() * problem_.dim() / kCoordinatesPerRest : kLeastRest;
  const Operator source = contender_.source;
  if (solution.converged || !solution.feasible() || !may_rest()) contender_ = {};
  return std::pair(std::move(solution), source);
}

// Among pockets a forecast can be far too high, and would then keep better packings waiting.
bool Hardener::may_rest() const {
  return problem_.by_radii() && problem_.walls->convex() &&
         problem_.size() * problem_.dim() >= kFewestCoordinates;
}

}  // namespace malfatti
