#include "malfatti/search/starts/cooling.hpp"

#include <utility>

namespace malfatti {
namespace {

// These three run from hot to cold. The pressure falls with the temperature, or the small balls
// would stay squeezed.
constexpr Range kCoolingSoftness{0.25, 0.025};
constexpr Range kCoolingTemperature{0.04, 0.02};  // times the softness
constexpr Range kSmallestCooled{0.35, 0.18};      // of the mean radius by volume
// Each cooling draws a factor on the temperature, and one on the smallest radius.
constexpr Range kHeatFactor{1.1, 2.1};
constexpr Range kSmallestFactor{0.92, 1.2};
// Over this range of counts, the temperature and the last softness fall by half, and the smallest
// radius by this factor.
constexpr Range kCrowding{80, 1000};
constexpr double kCrowdSmallest = 0.78;
// Each stage of bringing in small balls surveys all holes, which is dear among many and in space.
constexpr double kMostStages = 8;
constexpr double kBallsTimesStages = 16'000;
constexpr Index kMostLeftOutInSpace = 1000;
// A leg costs about as much as a hop.
constexpr double kLegStepsPerBall = 30;
constexpr double kLegBallSteps = 1e5;
constexpr Range kLegSteps{40, 1000};
constexpr double kLegsPerSquaredBall = 0.02;
constexpr Range kLongestCooling{4, 20'000};
constexpr double kGrowth = 3;
// Once the longest is reached, later ones are shorter by a factor.
constexpr Range kLaterLength{0.15, 1};
constexpr Range kReheatLength{0.04, 0.3};
constexpr Range kReheatTo{0.15, 0.6};  // the progress to which an earlier packing is melted
// Under a time limit the first leg is short, and tells the pace. Hardening takes as long as so many
// steps, but gets no more than a share of the time.
constexpr double kFirstLeg = 0.01;
constexpr double kFinishSteps = 2000;
constexpr double kMostFinishShare = 0.4;

}  // namespace

double longest_cooling(const Problem& problem) {
  return kLongestCooling.clamp(kLegsPerSquaredBall * std::pow(problem.size(), 2));
}

Cooling::Cooling(Workspace& work, double share)
    : work_(work),
      share_(share),
      large_(work),
      crowding_(Range{std::log(kCrowding.low), std::log(kCrowding.high)}.share(
          std::log(work.problem.size()))),
      softness_{kCoolingSoftness.low, kCoolingSoftness.high * std::exp2(-crowding_)} {
  double volume = 0;
  for (const double ratio : work.problem.ratios) {
    volume += std::pow(ratio, work.problem.dim());
    typical_ratio_ += std::pow(ratio, work.problem.dim() + 1);
  }
  typical_ratio_ /= volume;
}

Index Cooling::taking_part(double progress) const {
  const Problem& problem = work_.problem;
  const bool in_space = problem.dim() > 2;
  const double stages =
      std::clamp(std::floor(kBallsTimesStages / problem.size() / (in_space ? kMostStages : 1)), 1.0,
                 kMostStages);
  const double least = kSmallestCooled.geometric(std::floor(progress * stages) / stages);
  const Index count = large_.count_above(cutoff_ * typical_ratio_ * least);
  return in_space ? std::max(count, problem.size() - kMostLeftOutInSpace) : count;
}

void Cooling::begin(const Balls* earlier) {
  Random& random = work_.random;
  const double most = longest_cooling(work_.problem);
  const double length =
      longest_ < most ? 1 : random.log_uniform(earlier != nullptr ? kReheatLength : kLaterLength);
  longest_ = std::min(std::max(kGrowth * longest_, 2.0), most);
  first_ = progress_ = earlier != nullptr ? random.uniform(kReheatTo) : 0;
  leg_ = (1 - first_) / std::ceil(longest_ * length);
  heat_ = random.log_uniform(kHeatFactor) * std::exp2(-crowding_);
  cutoff_ = random.log_uniform(kSmallestFactor) * std::pow(kCrowdSmallest, crowding_);
  most_finish_seconds_ = kMostFinishShare * work_.stop.remaining();
  large_.take(taking_part(first_), earlier);
  work_.relaxer.relax(
      large_.part, large_.balls,
      {.softness = softness_.geometric(first_), .tolerance = kRoughTolerance, .most_steps = 60});
  leg_ended_ = work_.stop.elapsed();
}

bool Cooling::advance() {
  const double from = progress_;
  progress_ = std::min(progress_ + paced_leg(), 1.0);
  const double admitting = work_.stop.elapsed();
  large_.admit(taking_part(from));
  leg_ended_ += work_.stop.elapsed() - admitting;  // which most legs do not need
  Balls& balls = large_.balls;
  const double softness = softness_.geometric(from);
  const auto k = static_cast<double>(balls.size());
  const double steps = kLegSteps.clamp(std::min(kLegStepsPerBall * k, kLegBallSteps / k));
  work_.annealer.anneal(large_.part, balls,
                        {.softness = softness,
                         .hot = heat_ * softness * kCoolingTemperature.geometric(from),
                         .cold = heat_ * softness * kCoolingTemperature.geometric(progress_),
                         .steps = static_cast<Index>(steps),
                         .warm = from > first_,
                         .swaps = true},
                        work_.random);
  balls = large_.part.assign(balls);
  large_.part.retie(balls);
  // The time from leg to leg includes the trials of whatever else shares the workspace.
  const double now = work_.stop.elapsed();
  const double seconds = now - std::exchange(leg_ended_, now);
  leg_seconds_ = leg_seconds_ == 0 ? seconds : std::lerp(leg_seconds_, seconds, 0.2);
  finish_seconds_ = std::min(kFinishSteps * share_ * leg_seconds_ / steps, most_finish_seconds_);
  return progress_ > 1 - (progress_ - from) / 2;
}

// A cooling hurries to end within the budget, be that of time or of trials. It slows down to use
// all that is left, if no longer one would fit after it.
double Cooling::paced_leg() const {
  double legs = std::floor(share_ * work_.trials_left);
  double finishing = 0;  // in legs
  if (work_.stop.remaining() < kInfinity) {
    if (leg_seconds_ == 0) return std::max(std::min(leg_, kFirstLeg), 1 / std::max(legs, 1.0));
    finishing = finish_seconds_ / leg_seconds_;
    legs = std::min(legs, work_.stop.remaining() / leg_seconds_ - finishing);
  }
  const double affordable = (1 - progress_) / std::max(legs, 1.0);
  const bool is_last = longest_ < longest_cooling(work_.problem) &&
                       legs < (1 - progress_ + kGrowth) / leg_ + finishing;
  return is_last ? affordable : std::max(leg_, affordable);
}

Balls Cooling::finish() {
  work_.relaxer.relax(
      large_.part, large_.balls,
      {.softness = softness_.high, .tolerance = kRoughTolerance, .most_steps = 200});
  return large_.completed(large_.balls);
}

}  // namespace malfatti
