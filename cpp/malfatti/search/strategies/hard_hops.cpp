#include "malfatti/search/strategies/hard_hops.hpp"

#include <utility>

#include "malfatti/search/moves/local_moves.hpp"
#include "malfatti/search/moves/shake.hpp"
#include "malfatti/search/strategies/hardener.hpp"
#include "malfatti/search/strategies/hopper.hpp"

namespace malfatti {
namespace {

constexpr double kHardHopsTimesCoordinates = 25;  // for each other trial
constexpr Range kNearTheBest{1e-3, 3e-2};
constexpr Range kHardPatience{12, 110};
constexpr double kLeastHardGain = 2e-6;
constexpr Range kHardThreshold{3e-6, 2e-3};
// A shake reaches other contacts within the pattern. Most must be small, or all rows buckle anew
// and nearly every hop is lost.
constexpr Range kHardShake{0.003, 0.12};
constexpr Range kSoftnessAfterShake{4e-5, 4e-4};
// A local move reaches a variant of the pattern.
constexpr double kHardMoveChance = 0.25;
constexpr double kSoftnessAfterMove = 0.01;
// All hops end at the lowest softness, so that an optimum is known again by its merit.
constexpr double kHardSoftness = kSoftnessAfterShake.low;
constexpr Index kHardSteps = 500;
constexpr double kHardGrain = 1e-9;
constexpr double kHardenedWithin = 1e-4;  // of the best packing

}  // namespace

void HardHops::earn() {
  earned_ += kHardHopsTimesCoordinates / (work_.problem.size() * work_.problem.dim());
}

bool HardHops::begin(const Optimum& peak) {
  Random& random = work_.random;
  const double worth = work_.problem.ball_worth();
  if (!work_.operators.has(Operator::kHardHops) || earned_ <= 0 || !work_.best->converged ||
      peak.relaxed.forecast < work_.best->value - random.log_uniform(kNearTheBest) * worth)
    return false;
  const double threshold = random.log_uniform(kHardThreshold) * worth;
  chain_ = {threshold, kLeastHardGain * worth,
            static_cast<Index>(random.log_uniform(kHardPatience))};
  balls_ = peak.balls;
  soft_ = true;
  return true;
}

// Returns the softness at which the balls are then to settle.
double HardHops::disturb(Balls& balls) {
  Random& random = work_.random;
  if (std::exchange(soft_, false)) return kArchiveSoftness;
  if (random.chance(kHardMoveChance)) {
    make_local_move(work_, work_.problem, balls);
    work_.relaxer.loosen(work_.problem, balls, kSoftnessAfterMove);
    return kArchiveSoftness;
  }
  shake_by({work_.problem, balls, random}, random.log_uniform(kHardShake));
  return random.log_uniform(kSoftnessAfterShake);
}

std::optional<Solution> HardHops::hop() {
  const Problem& problem = work_.problem;
  --earned_;
  const double needed = chain_.propose(work_.random);
  Optimum next{balls_, 0, {}, Operator::kHardHops};
  next.softness = disturb(next.balls);
  if (next.softness < 2 * kHardSoftness) next.softness = kHardSoftness;
  next.relaxed = work_.relaxer.relax(
      problem, next.balls, {.softness = next.softness, .most_steps = kHardSteps, .needed = needed});
  if (next.relaxed.abandoned ||
      !stiffen_while_promising(work_, next, needed, kHardSoftness, kHardSteps)) {
    work_.statistics.count(Operator::kHardHops);
    return std::nullopt;
  }
  double value = std::min(next.relaxed.forecast, work_.best->value);
  std::optional<Solution> hardened;
  if (value > work_.best->value - kHardenedWithin * problem.ball_worth() &&
      chain_.is_new(next.relaxed.merit, kHardGrain * problem.ball_worth())) {
    work_.statistics.charge(Operator::kHardHops);
    hardened = harden_and_offer(work_, next);
    value = hardened->value;
    next.balls = hardened->balls;
  }
  if (value >= needed) {
    balls_ = std::move(next.balls);
    chain_.accept(value);
  }
  work_.statistics.count(Operator::kHardHops, value >= needed);
  return hardened;
}

}  // namespace malfatti
