#include "malfatti/search/hops/swap_hops.hpp"

#include <utility>

#include "malfatti/search/hops/moves.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/greedy.hpp"

namespace malfatti {

using namespace settings::swap_hops;

SwapHops::SwapHops(const Problem& problem, OperatorSet operators, const Stop& stop,
                   Relaxer& relaxer)
    : problem_(problem), operators_(operators), stop_(stop), relaxer_(relaxer) {}

void SwapHops::follow(const Balls& cooled, const Solution& best, Random& random) {
  const auto k = static_cast<double>(problem_.size());
  const auto fading = [&](Range balls) { return 1 - settings::share_of(balls, k); };
  if (best.feasible() && random.chance(kBestChance * fading(kBallsFromBest))) {
    begin(best.balls, random.log_uniform(kFiner) * std::min(kFinerFrom / k, 1.0), random);
  } else if (random.chance(kCooledChance * fading(kBallsFromCooled))) {
    begin(cooled, 1, random);
  }
}

void SwapHops::begin(const Balls& balls, double finer, Random& random) {
  const double least = random.uniform(kSmallest) * std::pow(finer, kSmallestPower);
  std::vector<Index> large = problem_.ranking();
  while (large.size() > 2 && problem_.ratios[large.back()] < least) large.pop_back();
  part_ = problem_.select(large);
  balls_ = balls.select(large);
  share_ = part_.value(balls_.radii) / problem_.value(balls.radii);
  softness_ = random.log_uniform(kSoftness) * finer;
  scale_ = problem_.ball_worth() * finer;
  threshold_ = random.log_uniform(kThreshold) * scale_;
  relaxed_ = relaxer_.relax(part_, balls_, {.softness = softness_, .tolerance = kTolerance});
  peak_ = relaxed_.merit;
  hops_left_ = kPatiencePerBall * part_.size();
  seen_.clear();
}

bool SwapHops::hop(Random& random) {
  --hops_left_;
  Balls balls = balls_;
  const Index k = balls.size();
  if (random.chance(kMoveChance)) {
    make_move(part_, operators_, balls, 0, random);
  } else {
    do {
      const Index apart = random.few(std::min(k - 1, kFurthestRank));
      const Index i = random.below(k - apart);
      std::swap_ranges(balls.center(i), balls.center(i + 1), balls.center(i + apart));
    } while (random.chance(kAnotherSwapChance));
  }
  const double needed = relaxed_.merit - random.exponential(threshold_);
  const Relaxed relaxed = relaxer_.relax(
      part_, balls,
      {.softness = softness_, .tolerance = kTolerance, .most_steps = kSteps, .needed = needed});
  if (relaxed.merit < needed) return false;
  if (relaxed.merit > peak_ + kSame * scale_) hops_left_ = kPatiencePerBall * k;
  peak_ = std::max(peak_, relaxed.merit);
  relaxed_ = relaxed;
  balls_ = std::move(balls);
  return true;
}

// The large balls are stiffened first, as most places fail that test.
std::optional<Balls> SwapHops::completed(double needed, Random& random) {
  Balls large = balls_;
  const RelaxOptions stiff{.softness = std::min(kStiffSoftness, softness_ / kLeastStiffening),
                           .tolerance = kTolerance,
                           .most_steps = kSteps,
                           .needed = needed};
  if (relaxer_.relax(part_, large, stiff).forecast < needed) return std::nullopt;
  std::vector<double> radii = problem_.tied_radii(large.radii[0] - problem_.pad);
  std::sort(radii.rbegin(), radii.rend());
  radii.erase(radii.begin(), radii.begin() + large.size());
  return problem_.occupy(put_into_holes(*problem_.walls, large, radii, random, stop_));
}

std::optional<Balls> SwapHops::advance(double best, Random& random) {
  const double needed = share_ * best;
  for (Index hops = 0; hops < kHopsPerTrial && running(); ++hops) {
    if (!hop(random) || relaxed_.forecast < needed - kMargin * scale_) continue;
    if (!seen_.insert(std::llround(relaxed_.merit / (kSame * scale_))).second) continue;
    if (std::optional<Balls> all = completed(needed, random)) return all;
  }
  return std::nullopt;
}

}  // namespace malfatti
