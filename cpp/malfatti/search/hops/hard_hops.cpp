#include "malfatti/search/hops/hard_hops.hpp"

#include "malfatti/search/hops/moves.hpp"
#include "malfatti/search/settings.hpp"

namespace malfatti {

using namespace settings::hard_hops;

HardHops::HardHops(const Problem& problem, const Stop& stop)
    : problem_(problem), stop_(stop), relaxer_(stop) {}

void HardHops::begin(const Solution& from, Random& random) {
  current_ = from;
  peak_ = from.value;
  threshold_ = random.log_uniform(kThreshold) * problem_.ball_worth();
  hops_left_ = kPatience;
}

// Returns the softness at which the balls are then to settle.
double HardHops::disturb(Balls& balls, Random& random) const {
  if (random.chance(kMoveChance)) {
    const double softness = random.log_uniform(kMoveSoftness);
    for (double& radius : balls.radii) radius *= 1 + kSwelling;
    make_move(problem_, balls, 0, random);
    return softness;
  }
  if (random.chance(kRegionChance)) {
    jiggle_region(problem_, balls, random.log_uniform(kRegionJiggle), random);
  } else {
    jiggle(balls, 0, random.log_uniform(kJiggle), random);
  }
  return random.log_uniform(kJiggleSoftness);
}

const Solution& HardHops::hop(Random& random) {
  --hops_left_;
  Balls balls = current_.balls;
  double softness = disturb(balls, random);
  const double needed = current_.value + threshold_ * std::log(1 - random.uniform());
  for (;; softness /= kStiffening) {
    const Relaxed relaxed = relaxer_.relax(
        problem_, balls,
        {.softness = softness, .tolerance = kTolerance, .most_steps = kSteps, .needed = needed});
    if (relaxed.abandoned || relaxed.forecast < needed - kMargin * softness * problem_.ball_worth())
      return current_;
    if (softness < kHardenBelow) break;
  }
  Solution found = harden(problem_, std::move(balls), softness, stop_, settings::kQuickBudget);
  if (found.value > peak_ * (1 + kLeastGain)) hops_left_ = kPatience;
  peak_ = std::max(peak_, found.value);
  if (found.value >= needed) current_ = std::move(found);
  return current_;
}

}  // namespace malfatti
