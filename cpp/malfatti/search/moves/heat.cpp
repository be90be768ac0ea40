#include "malfatti/search/moves/heat.hpp"

namespace malfatti {
namespace {

constexpr Range kHeatLimits{0.002, 0.3};
constexpr double kHeatStep = 1.02;
constexpr Range kHeatSpread{0.75, 1.33};
// More balls have more defects to get right at once, and so cool for longer and further.
constexpr Range kHeatedBalls{40, 600};
constexpr Range kHeatStepsPerBall{1.75, 7};
constexpr double kLastHeatShare = 0.6;  // for up to a hundred balls
constexpr double kStepsPerSort = 16;

}  // namespace

void Heat::apply(Workspace& work, const Problem& problem, Balls& balls, double softness) const {
  const double count = kHeatedBalls.clamp(balls.size());
  const double hot = temperature_ * work.random.log_uniform(kHeatSpread);
  const double cold = kLastHeatShare * hot / std::sqrt(std::max(count / 100, 1.0));
  const double steps = count * work.random.log_uniform(kHeatStepsPerBall);
  const bool sorted = sortable(problem);
  const double legs = sorted ? std::ceil(steps / kStepsPerSort) : 1;
  for (int leg = 0; leg < legs; ++leg) {
    work.annealer.anneal(problem, balls,
                         {.softness = softness,
                          .hot = std::lerp(hot, cold, leg / legs),
                          .cold = std::lerp(hot, cold, (leg + 1) / legs),
                          .steps = static_cast<Index>(steps / legs),
                          .warm = leg > 0},
                         work.random);
    if (sorted) balls = problem.assign(balls);
  }
}

void Heat::note_return() {
  temperature_ = kHeatLimits.clamp(temperature_ * std::pow(kHeatStep, 3));
}

void Heat::note_rejection() { temperature_ = kHeatLimits.clamp(temperature_ / kHeatStep); }

}  // namespace malfatti
