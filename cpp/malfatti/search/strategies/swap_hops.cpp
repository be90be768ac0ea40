#include "malfatti/search/strategies/swap_hops.hpp"

#include <utility>

#include "malfatti/search/moves/local_moves.hpp"
#include "malfatti/search/moves/swap.hpp"

namespace malfatti {
namespace {

// The chances that they follow a cooling fall over a range of counts of balls, to none at its end.
constexpr double kAfterCoolingChance = 0.15;
constexpr Range kBallsAfterCooling{18, 40};
constexpr double kAfterBestChance = 0.08;
constexpr Range kBallsAfterBest{30, 150};
// From the best packing they are stiffer by this, to keep more of it.
constexpr Range kFiner{0.1, 1};
constexpr Range kSmallestSwapped{0.18, 0.38};  // of the largest radius
constexpr Range kSwapSoftness{0.03, 0.2};  // Soft balls settle soonest, and have the fewest optima.
constexpr Range kSwapThreshold{0.004, 0.02};
constexpr Index kSwapSteps = 150;
constexpr Index kPatiencePerBall = 6;
constexpr Index kSwapsPerTrial = 10;
constexpr double kOtherMoveChance = 0.25;
constexpr Index kFurthestKind = 4;
constexpr double kSameSwapMerit = 2e-4;
constexpr double kSwapMargin = 0.02;  // A forecast this near the best is tried with stiffer balls.

}  // namespace

void SwapHops::follow(const Balls& cooled) {
  const auto k = static_cast<double>(work_.problem.size());
  if (work_.best->feasible() &&
      work_.draws(Operator::kSwapHops, kAfterBestChance * (1 - kBallsAfterBest.share(k)))) {
    begin(work_.best->balls,
          work_.random.log_uniform(kFiner) * std::min(kBallsAfterBest.low / k, 1.0));
  } else if (work_.draws(Operator::kSwapHops,
                         kAfterCoolingChance * (1 - kBallsAfterCooling.share(k)))) {
    begin(cooled, 1);
  }
}

void SwapHops::begin(const Balls& balls, double finer) {
  Random& random = work_.random;
  const double least = random.uniform(kSmallestSwapped) * std::cbrt(finer);
  large_.take(std::max<Index>(large_.count_above(least), 2), &balls);
  share_ = large_.part.value(large_.balls.radii) / work_.problem.value(balls.radii);
  softness_ = random.log_uniform(kSwapSoftness) * finer;
  scale_ = work_.problem.ball_worth() * finer;
  chain_ = {random.log_uniform(kSwapThreshold) * scale_, kSameSwapMerit * scale_,
            kPatiencePerBall * large_.part.size()};
  relaxed_ = work_.relaxer.relax(large_.part, large_.balls,
                                 {.softness = softness_, .tolerance = kRoughTolerance});
  chain_.accept(relaxed_.merit);
}

bool SwapHops::hop() {
  Balls balls = large_.balls;
  const double needed = chain_.propose(work_.random);
  if (work_.random.chance(kOtherMoveChance) ||
      !swap_within({large_.part, balls, work_.random}, kFurthestKind))
    make_local_move(work_, large_.part, balls);
  const Relaxed relaxed = work_.relaxer.relax(large_.part, balls,
                                              {.softness = softness_,
                                               .tolerance = kRoughTolerance,
                                               .most_steps = kSwapSteps,
                                               .needed = needed});
  if (!(relaxed.merit >= needed)) return false;
  chain_.accept(relaxed.merit);
  relaxed_ = relaxed;
  large_.balls = std::move(balls);
  return true;
}

std::optional<Balls> SwapHops::advance() {
  const double needed = share_ * work_.best->value;
  const RelaxOptions stiffer{.softness = std::min(0.01, softness_ / 3),
                             .tolerance = kRoughTolerance,
                             .most_steps = kSwapSteps,
                             .needed = needed};
  for (Index hops = 0; hops < kSwapsPerTrial && running(); ++hops) {
    if (!hop() || relaxed_.forecast < needed - kSwapMargin * scale_ ||
        !chain_.is_new(relaxed_.merit, kSameSwapMerit * scale_))
      continue;
    // Most places fail with stiffer balls, which is cheaper to try than filling the holes.
    Balls large = large_.balls;
    if (work_.relaxer.relax(large_.part, large, stiffer).forecast >= needed)
      return large_.completed(large);
  }
  return std::nullopt;
}

}  // namespace malfatti
