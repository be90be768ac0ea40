#include "malfatti/search/strategies/hardener.hpp"

#include <utility>

namespace malfatti {
namespace {

// Times the softness: how far a forecast may err downward.
constexpr double kForecastMargin = 0.002;
constexpr double kStiffeningFactor = 6;
constexpr double kHandoverSoftness = 1e-4;  // at which harden() takes over
// The steps at each softness are fewer among more balls, where they are dear.
constexpr Range kStiffeningSteps{300, 1000};
constexpr double kStepsTimesBalls = 2e5;
// The pause follows k times n, but is short where the balls were only stiffened.
constexpr Index kFewestPausingCoordinates = 240;
constexpr Index kCoordinatesPerPause = 16;
constexpr Index kShortPause = 8;

bool is_promising(const Problem& problem, const Optimum& optimum, double needed) {
  return optimum.relaxed.forecast >
         needed - kForecastMargin * optimum.softness * problem.ball_worth();
}

// Between walls that are not convex a forecast can be far too high, and would then keep better
// packings waiting.
bool may_pause(const Problem& problem) {
  return problem.by_radii() && problem.walls->convex() &&
         problem.size() * problem.dim() >= kFewestPausingCoordinates;
}

}  // namespace

bool stiffen_while_promising(Workspace& work, Optimum& optimum, double needed, double last,
                             Index steps) {
  while (is_promising(work.problem, optimum, needed)) {
    if (optimum.softness <= last || work.stop.fired()) return true;
    optimum.softness /= kStiffeningFactor;
    if (optimum.softness < 2 * last) optimum.softness = last;
    optimum.relaxed =
        work.relaxer.relax(work.problem, optimum.balls,
                           {.softness = optimum.softness, .most_steps = steps, .needed = needed});
    if (optimum.relaxed.abandoned && !work.stop.fired()) return false;
  }
  return false;
}

Solution harden_and_offer(Workspace& work, const Optimum& optimum) {
  Solution solution =
      harden(work.problem, optimum.balls, optimum.softness, work.stop, kQuickBudget);
  work.statistics.count(Operator::kHardening, solution.beats(*work.best));
  work.best.offer(solution, optimum.source);
  return solution;
}

void Hardener::consider(Optimum optimum) {
  const auto steps =
      static_cast<Index>(kStiffeningSteps.clamp(kStepsTimesBalls / work_.problem.size()));
  const double rival = candidate_.relaxed.forecast;
  if (stiffen_while_promising(work_, optimum, std::max(work_.best->value, rival), kHandoverSoftness,
                              steps) &&
      optimum.relaxed.forecast > rival) {
    candidate_ = std::move(optimum);
    waiting_ = true;
  }
  work_.statistics.charge(Operator::kHardening);
}

std::optional<Solution> Hardener::harden_due() {
  const Problem& problem = work_.problem;
  waiting_ = waiting_ && is_promising(problem, candidate_, work_.best->value);
  if (--pause_ > 0 || !waiting_) return std::nullopt;
  waiting_ = false;
  Solution solution = harden_and_offer(work_, candidate_);
  if (may_pause(problem))
    pause_ =
        solution.converged ? problem.size() * problem.dim() / kCoordinatesPerPause : kShortPause;
  if (solution.converged || !solution.feasible() || !may_pause(problem)) candidate_ = {};
  return solution;
}

}  // namespace malfatti
