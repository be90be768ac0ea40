#include "malfatti/search/hops/hard_hops.hpp"

#include "malfatti/search/hops/moves.hpp"
#include "malfatti/search/settings.hpp"

namespace malfatti {

using namespace settings::hard_hops;

HardHops::HardHops(const Problem& problem, OperatorSet operators, const Stop& stop,
                   Relaxer& relaxer)
    : problem_(problem), operators_(operators), stop_(stop), relaxer_(relaxer) {}

void HardHops::begin(const Balls& balls, double value, Random& random) {
  balls_ = balls;
  value_ = peak_ = value;
  threshold_ = random.log_uniform(kThreshold) * problem_.ball_worth();
  hops_left_ = patience_ = static_cast<Index>(random.log_uniform(kPatience));
  hardened_.clear();
}

// Returns the softness at which the balls are then to settle.
double HardHops::disturb(Balls& balls, Random& random) const {
  if (random.chance(kMoveChance)) {
    const double softness = random.log_uniform(kMoveSoftness);
    for (double& radius : balls.radii) radius *= 1 + kSwelling;
    make_move(problem_, operators_, balls, 0, random);
    return softness;
  }
  if (random.chance(kRegionChance)) {
    jiggle_region(problem_, balls, random.log_uniform(kRegionJiggle), random);
  } else {
    jiggle(balls, 0, random.log_uniform(kJiggle), random);
  }
  return random.log_uniform(kJiggleSoftness);
}

// Returns nothing if the balls cannot reach what is needed.
std::optional<Relaxed> HardHops::stiffen(Balls& balls, double softness, double needed) {
  for (;; softness /= kStiffening) {
    softness = softness < kLastSoftness * kLeastStiffening ? kLastSoftness : softness;
    const Relaxed relaxed = relaxer_.relax(
        problem_, balls,
        {.softness = softness, .tolerance = kTolerance, .most_steps = kSteps, .needed = needed});
    if (relaxed.abandoned || relaxed.forecast < needed - kMargin * softness * problem_.ball_worth())
      return std::nullopt;
    if (softness == kLastSoftness) return relaxed;
  }
}

std::optional<Solution> HardHops::hop(double best, Random& random) {
  --hops_left_;
  Balls balls = balls_;
  const double softness = value_ > -kInfinity ? disturb(balls, random) : kFirstSoftness;
  const double needed = value_ - random.exponential(threshold_);
  const std::optional<Relaxed> stiff = stiffen(balls, softness, needed);
  if (!stiff) return std::nullopt;
  double value = stiff->forecast;
  std::optional<Solution> found;
  const double grain = kGrain * problem_.ball_worth();
  if (value > best - kHardeningMargin * problem_.ball_worth()) {
    if (hardened_.insert(std::llround(stiff->merit / grain)).second) {
      found = harden(problem_, balls, kLastSoftness, stop_, settings::kQuickBudget);
      value = found->value;
      balls = found->balls;
    } else {
      value = std::min(value, best);
    }
  }
  if (value > peak_ + (found ? grain : kLeastGain * problem_.ball_worth())) hops_left_ = patience_;
  peak_ = std::max(peak_, value);
  if (value >= needed) {
    balls_ = std::move(balls);
    value_ = value;
  }
  return found;
}

}  // namespace malfatti
