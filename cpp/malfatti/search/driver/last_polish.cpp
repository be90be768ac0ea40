#include "malfatti/search/driver/last_polish.hpp"

#include "malfatti/local/hard/interior_point.hpp"
#include "malfatti/search/strategies/hardener.hpp"

namespace malfatti {
namespace {

// Its time follows the cube of a cross-section, and it gets no more than a share of the limit.
constexpr double kSecondsPerSectionWork = 1.5e-7;
constexpr double kSecondsPerBall = 3e-4;
constexpr double kLargestTimeShare = 0.15;
// The work allowed for one Newton step under an iteration budget.
constexpr double kWorkPerBallAndTrial = 4e2;
constexpr double kWorkPerBall = 1e5;
constexpr double kWorkPerBallByVolume = 2e3;
constexpr double kLeastWork = 3e7;
// Some polishes take far more steps, which is allowed only where a step is estimated below the
// first share of that work. Above the second there is no try, as steps grow dearer on the way.
constexpr Range kAffordableShare{0.25, 2};
constexpr Index kMostPersistentByVolume = 10'000;  // k times n
constexpr Index kStepsPerTrial = 20;  // at each softness, where balls are only stiffened

}  // namespace

double polishing_time(const Problem& problem, double limit) {
  return std::min(kLargestTimeShare * limit, kSecondsPerSectionWork * cross_section_work(problem) +
                                                 kSecondsPerBall * problem.size());
}

HardeningBudget polishing_budget(const Problem& problem, const Stop& stop,
                                 std::optional<Index> trials) {
  HardeningBudget budget = kFullBudget;
  double work = newton_work_within(stop.remaining());
  if (trials) {
    const double per_ball = std::min(problem.by_volume() ? kWorkPerBallByVolume : kWorkPerBall,
                                     kWorkPerBallAndTrial * static_cast<double>(*trials));
    work = std::max(kLeastWork, per_ball * problem.size());
    budget.steps = std::min(kQuickBudget.steps + kStepsPerTrial * std::min(*trials, budget.steps),
                            budget.steps);
  }
  budget.newton_work = std::clamp(work, kQuickBudget.newton_work, kFullBudget.newton_work);
  if (trials && problem.by_radii()) {  // No clock would end a polish that goes badly.
    const double share = cross_section_work(problem) / work;
    budget.persistent = share < kAffordableShare.low;
    if (share > kAffordableShare.high) budget.newton_work = kQuickBudget.newton_work;
  }
  return budget;
}

std::optional<Solution> last_polish(const Problem& problem, const Solution& best, const Stop& stop,
                                    std::optional<Index> trials) {
  HardeningBudget budget = polishing_budget(problem, stop, trials);
  if (problem.by_radii()) return polish(problem, best.balls, stop, budget);
  // Greedy's balls are wedged already, and stiffening them would gain nothing.
  if (!affords_newton(problem, best.balls, stop, budget)) return std::nullopt;
  budget = kAnyNewtonWork;  // so as not to count again
  budget.persistent = !trials || problem.size() * problem.dim() <= kMostPersistentByVolume;
  Solution polished = polish(problem, best.balls, stop, budget);
  if (!polished.beats(best)) {
    // Only the multipliers are new. This keeps the result from falling a rounding error below
    // greedy.
    polished.balls = best.balls;
    polished.value = best.value;
  }
  return polished;
}

}  // namespace malfatti
