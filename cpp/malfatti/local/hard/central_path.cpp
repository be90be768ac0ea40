#include "malfatti/local/hard/central_path.hpp"

namespace malfatti {
namespace {

constexpr double kLeastAim = 1e-18;
// After a short step the aim is a multiple of the barrier.
constexpr double kShortStep = 0.4;
constexpr double kRise = 3;
constexpr double kLeastToRise = 1e-11;  // below it, short steps only sort out idle contacts
constexpr int kMostRises = 300;         // or rising and falling could go on for ever
// One tiny loose ball can inflate the barrier, and aiming at that would undo the whole packing. So
// the aim has a ceiling, which sinks with each rise.
constexpr double kFirstCeiling = 1e-4;
constexpr double kLastCeiling = 1e-6;
constexpr double kSinking = 0.98;
// A corrector tries for a longer step, by pulling the products there to within a factor of the aim.
constexpr double kLongEnough = 0.9;
constexpr double kWidestSpread = 10;

double hoped_for(double length) { return std::min(1.0, 1.5 * length + 0.2); }

double product_after(const Constraint& c, StepLengths step) {
  return (c.slack + step.primal * c.slack_step) * (c.multiplier + step.dual * c.multiplier_step);
}

}  // namespace

StepLengths step_lengths(const std::vector<Constraint>& constraints, double share) {
  double primal = share;
  double dual = share;
  for (const Constraint& c : constraints) {
    primal = std::max(primal, -c.slack_step / c.slack);
    dual = std::max(dual, -c.multiplier_step / c.multiplier);
  }
  return {share / primal, share / dual};
}

double mean_product(const std::vector<Constraint>& constraints, StepLengths step) {
  double sum = 0;
  for (const Constraint& c : constraints) sum += product_after(c, step) / (c.length * c.force);
  return sum / static_cast<double>(std::max<std::size_t>(constraints.size(), 1));
}

// The more balls there are, the less settled a relaxation leaves them.
double first_barrier(Index balls, double softness) {
  return softness * std::clamp(1e-5 * static_cast<double>(balls), 1e-3, 0.1);
}

void PathFollower::plan_step(std::vector<Constraint>& constraints, double barrier, int correctors,
                             const std::function<void()>& compute_step) {
  for (Constraint& c : constraints) c.aim = 0;
  compute_step();
  const StepLengths predictor = step_lengths(constraints, 1);
  const double aim = choose_aim(barrier, mean_product(constraints, predictor));
  // The predictor's second-order term is trusted only as far as the predictor got.
  const double trust = predictor.mean();
  for (Constraint& c : constraints) {
    c.aim = aim * c.length * c.force - trust * c.slack_step * c.multiplier_step;
  }
  compute_step();
  while (correctors > 0 && correct(constraints, aim, compute_step)) --correctors;
}

double PathFollower::choose_aim(double barrier, double predicted) {
  const double centring = std::clamp(std::pow(predicted / barrier, 2), 1e-4, 1.0);
  if (!may_rise_) return std::clamp(centring * barrier, kLeastAim, kLastCeiling);
  const double ceiling = std::max(kFirstCeiling * std::pow(kSinking, rises_), kLastCeiling);
  const bool rising = last_length_ < kShortStep && barrier > kLeastToRise && rises_ < kMostRises;
  if (rising) ++rises_;
  return std::clamp((rising ? kRise : centring) * barrier, kLeastAim, ceiling);
}

// Returns whether the step got longer; if not, it is left as it was.
bool PathFollower::correct(std::vector<Constraint>& constraints, double aim,
                           const std::function<void()>& compute_step) {
  const StepLengths before = step_lengths(constraints, 1);
  if (std::min(before.primal, before.dual) > kLongEnough) return false;
  const StepLengths hope{hoped_for(before.primal), hoped_for(before.dual)};
  former_aims_.clear();
  for (Constraint& c : constraints) {
    former_aims_.push_back(c.aim);
    const double least = aim * c.length * c.force / kWidestSpread;
    const double most = aim * c.length * c.force * kWidestSpread;
    const double product = product_after(c, hope);
    c.aim += std::max(std::clamp(product, least, most) - product, -most);
  }
  compute_step();
  if (step_lengths(constraints, 1).mean() >= before.mean()) return true;
  for (std::size_t at = 0; at < constraints.size(); ++at) constraints[at].aim = former_aims_[at];
  compute_step();
  return false;
}

}  // namespace malfatti
