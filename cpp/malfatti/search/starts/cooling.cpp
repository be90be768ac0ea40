#include "malfatti/search/starts/cooling.hpp"

#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/greedy.hpp"
#include "malfatti/search/starts/starts.hpp"

namespace malfatti {

using namespace settings::cooling;

namespace {

double between(Range range, double progress) {
  return range.low * std::pow(range.high / range.low, progress);
}

}  // namespace

Cooling::Cooling(const Problem& problem, const Stop& stop)
    : problem_(problem), stop_(stop), ranking_(problem.ranking()), annealer_(stop), relaxer_(stop) {
  double volume = 0;
  for (const double ratio : problem.ratios) {
    volume += std::pow(ratio, problem.dim());
    typical_ratio_ += std::pow(ratio, problem.dim() + 1);
  }
  typical_ratio_ /= volume;
  crowding_ = settings::share_of({std::log(kCrowding.low), std::log(kCrowding.high)},
                                 std::log(problem.size()));
  softness_ = {kSoftness.low, kSoftness.high * std::pow(kCrowdSoftness, crowding_)};
}

bool Cooling::suits(const Problem& problem) {
  return problem.tied() &&
         *std::min_element(problem.ratios.begin(), problem.ratios.end()) < kAlikeAbove;
}

Index Cooling::taking_part(double progress) const {
  const double stages = std::clamp(
      std::floor(kBallsTimesStages / problem_.size() / (problem_.dim() > 2 ? kDearerInSpace : 1)),
      1.0, kMostStages);
  const double least =
      cutoff_ * typical_ratio_ * between(kSmallest, std::floor(progress * stages) / stages);
  const auto large = [&](Index ball) { return problem_.ratios[ball] >= least; };
  const Index count =
      std::partition_point(ranking_.begin(), ranking_.end(), large) - ranking_.begin();
  return problem_.dim() > 2 ? std::max(count, problem_.size() - kMostLeftOutInSpace) : count;
}

void Cooling::admit(Index count, Random& random) {
  const Index before = balls_.size();
  if (count <= before && part_.size() == before) return;
  part_ = problem_.select({ranking_.begin(), ranking_.begin() + count});
  std::fill(part_.lower.begin(), part_.lower.end(), -kInfinity);
  std::fill(part_.upper.begin(), part_.upper.end(), kInfinity);
  if (before == 0) {
    balls_ = random_start(part_, random);
    return;
  }
  const std::vector<double> radii = part_.tied_radii(balls_.radii[0] - problem_.pad);
  balls_ =
      put_into_holes(*problem_.walls, balls_, {radii.begin() + before, radii.end()}, random, stop_);
}

void Cooling::begin(const Balls* earlier, Random& random) {
  const bool again = earlier != nullptr;
  const auto k = static_cast<double>(problem_.size());
  const double most = std::clamp(kLegsPerSquaredBall * k * k, kMostLegs.low, kMostLegs.high);
  const bool growing = longest_ < most;
  longest_ = std::min(std::max(kGrowth * longest_, kFirstLegs), most);
  first_ = progress_ = again ? random.uniform(kReheatTo) : 0;
  leg_ = (1 - first_) /
         std::ceil(longest_ *
                   (growing ? 1 : random.log_uniform(again ? kReheatLength : kLaterLength)));
  heat_ = random.log_uniform(kHeatFactor) * std::pow(kCrowdHeat, crowding_);
  cutoff_ = random.log_uniform(kSmallestFactor) * std::pow(kCrowdSmallest, crowding_);
  may_lengthen_ = longest_ < most;
  most_finish_seconds_ = kMostFinishShare * stop_.remaining();

  const Index count = taking_part(first_);
  balls_ =
      again ? earlier->select({ranking_.begin(), ranking_.begin() + count}) : Balls(problem_.dim());
  part_ = {};
  admit(count, random);
  relaxer_.relax(part_, balls_,
                 {.softness = between(softness_, first_),
                  .tolerance = kRoughTolerance,
                  .most_steps = kMeltingSteps});
}

bool Cooling::advance(Random& random) {
  const double from = progress_;
  progress_ = std::min(progress_ + paced_leg(), 1.0);
  admit(taking_part(from), random);
  const double softness = between(softness_, from);
  const auto k = static_cast<double>(balls_.size());
  const double steps =
      std::clamp(std::min(kStepsPerBall * k, kBallSteps / k), kLegSteps.low, kLegSteps.high);
  const double heat = heat_ * softness;
  const double began = stop_.elapsed();
  annealer_.anneal(part_, balls_,
                   {.softness = softness,
                    .hot = heat * between(kTemperature, from),
                    .cold = heat * between(kTemperature, progress_),
                    .steps = static_cast<Index>(steps),
                    .warm = from > first_,
                    .swaps = true},
                   random);
  balls_ = part_.assign(balls_);
  part_.retie(balls_);
  const double seconds = stop_.elapsed() - began;
  leg_seconds_ += (leg_seconds_ == 0 ? 1 : kPaceMemory) * (seconds - leg_seconds_);
  finish_seconds_ = kFinishSteps * leg_seconds_ / steps;
  return progress_ > 1 - (progress_ - from) / 2;
}

// Under a time limit a cooling ends in time to be hardened, and the last takes all that is left.
double Cooling::paced_leg() const {
  const double remaining = stop_.remaining();
  if (leg_seconds_ == 0) return remaining < kInfinity ? std::min(leg_, kFirstLeg) : leg_;
  const double seconds = remaining - std::min(finish_seconds_, most_finish_seconds_);
  const double legs = seconds / leg_seconds_;
  const double longer_next = (1 - progress_ + kGrowth) / leg_ + finish_seconds_ / leg_seconds_;
  const double affordable = (1 - progress_) / std::max(legs, 1.0);
  return may_lengthen_ && legs < longer_next ? affordable : std::max(leg_, affordable);
}

Balls Cooling::finish(Random& random) {
  leg_ = 0;
  relaxer_.relax(
      part_, balls_,
      {.softness = softness_.high, .tolerance = kRoughTolerance, .most_steps = kQuenchSteps});
  admit(problem_.size(), random);
  return problem_.occupy(balls_);
}

}  // namespace malfatti
