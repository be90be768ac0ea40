#include "malfatti/search/hops/hopper.hpp"

#include <utility>

#include "malfatti/search/hops/moves.hpp"
#include "malfatti/search/settings.hpp"

namespace malfatti {

using namespace settings::hop;
using namespace settings::heat;

namespace {

double heat_chance(const Problem& problem) {
  return problem.by_radii() && !problem.tied() ? kHeatChanceFreeRadii : kHeatChanceOtherwise;
}

// Free radii need not try swaps: the largest place is best given to the heaviest ball.
bool sortable(const Problem& problem, Index pinned) {
  return !problem.tied() && pinned == 0 && !problem.all_alike();
}

}  // namespace

std::optional<Optimum> Hopper::hop(const Problem& problem, const Optimum& from,
                                   const HopOptions& options, Random& random) {
  const bool gentle =
      !options.tempered && options.softness < kStiff && random.chance(kGentleChance);
  const bool heated = !options.tempered && !gentle && random.chance(heat_chance(problem));
  const bool moved = options.moved != nullptr;
  double softness =
      gentle ? options.softness * random.log_uniform(kGentleSoftening) : manner_.loose;
  Balls balls = moved ? *options.moved : from.balls;
  if (heated) {
    heat(problem, balls, options.pinned, random);
  } else if (options.tempered) {
    if (!moved && random.chance(settings::temper::kMoveChance))
      make_move(problem, balls, 0, random);
    softness = temper(problem, balls, random);
  } else {
    if (gentle && !moved && random.chance(kJiggleChance)) {
      jiggle(balls, options.pinned, random.log_uniform(kJiggle), random);
    } else if (!moved) {
      make_move(problem, balls, options.pinned, random);
    }
    loosen(problem, balls, softness, kLooseningSteps, options.pinned);
  }

  const double same = same_merit(problem, options.softness);
  const double needed = from.relaxed.merit - random.exponential(options.threshold);
  std::optional<Optimum> found = settle(
      problem, std::move(balls),
      {.softness = options.softness, .needed = needed - same, .pinned = options.pinned}, softness);
  if (!heated || moved) return found;
  if (!found) {
    temperature_ = std::max(temperature_ * kCooling, kColdest);
  } else if (std::abs(found->relaxed.merit - from.relaxed.merit) < same) {
    temperature_ = std::min(temperature_ * kWarming, kHottest);
  }
  return found;
}

void Hopper::heat(const Problem& problem, Balls& balls, Index pinned, Random& random) {
  const double size =
      std::clamp(static_cast<double>(balls.size() - pinned) / kBallsPerSize, kLeastSize, kMostSize);
  const double hot = temperature_ * random.log_uniform(kTemperatureFactor);
  const double cold = kFinalHeatShare * hot / std::sqrt(std::max(size, 1.0));
  const double steps = size * random.log_uniform(kStepsPerSize);
  const bool sorted = sortable(problem, pinned) && random.chance(kSortedChance);
  const double legs = sorted ? std::ceil(steps / kStepsPerSort) : 1;
  for (int leg = 0; leg < legs; ++leg) {
    annealer_.anneal(problem, balls,
                     {.softness = manner_.loose,
                      .hot = std::lerp(hot, cold, leg / legs),
                      .cold = std::lerp(hot, cold, (leg + 1) / legs),
                      .steps = static_cast<Index>(steps / legs),
                      .pinned = pinned,
                      .warm = leg > 0},
                     random);
    if (sorted) balls = problem.assign(balls);
  }
}

double Hopper::temper(const Problem& problem, Balls& balls, Random& random) {
  using namespace settings::temper;
  const double first = random.log_uniform(kSoftness);
  const double last = first * random.log_uniform(kStiffening);
  const double hot = random.log_uniform(kTemperature);
  const double fall = hot * (1 - random.log_uniform(kFinalShare)) / kLegs;
  const auto steps = static_cast<Index>(random.log_uniform(kSteps) / kLegs);
  loosen(problem, balls, first, kLooseningSteps);
  for (int leg = 0; leg < kLegs; ++leg) {
    annealer_.anneal(problem, balls,
                     {.softness = first * std::pow(last / first, leg / (kLegs - 1.0)),
                      .hot = hot - leg * fall,
                      .cold = hot - (leg + 1) * fall,
                      .steps = steps,
                      .warm = leg > 0},
                     random);
  }
  return kRoughStiffening * last;
}

void Hopper::loosen(const Problem& problem, Balls& balls, double softness, Index steps,
                    Index pinned) {
  if (problem.by_volume()) return;  // Under volume, one very soft ball would swallow the rest.
  relaxer_.relax(problem, balls,
                 {.softness = softness,
                  .tolerance = kLooseningTolerance,
                  .most_steps = steps,
                  .pinned = pinned});
}

std::optional<Optimum> Hopper::settle(const Problem& problem, Balls balls,
                                      const RelaxOptions& options, double from) {
  RelaxOptions rough = options;
  rough.tolerance = kRoughTolerance;
  rough.most_steps = kRoughSteps;
  rough.softness = from / kRoughStiffening;
  const double floor = kRoughFloor * options.softness;
  if (relaxer_.stiffen(problem, balls, rough, kRoughStiffening, floor) > floor) return std::nullopt;
  RelaxOptions last = options;
  if (manner_.hasty) {
    last.tolerance = settings::temper::kHastyTolerance;
    last.most_steps = settings::temper::kHastySteps;
  }
  Relaxed relaxed = relaxer_.relax(problem, balls, last);
  for (int round = 0; round < kMostSorts && !relaxed.abandoned && sortable(problem, options.pinned);
       ++round) {
    Balls sorted = problem.assign(balls);
    if (problem.value(sorted.radii) <= problem.value(balls.radii) * (1 + kLeastSortGain)) break;
    const Relaxed again = relaxer_.relax(problem, sorted, last);
    if (again.merit <= relaxed.merit) break;
    relaxed = again;
    balls = std::move(sorted);
  }
  if (manner_.by_forecast) relaxed.merit = relaxed.forecast;
  if (!(relaxed.merit >= options.needed)) return std::nullopt;
  return Optimum{std::move(balls), relaxed};
}

}  // namespace malfatti
