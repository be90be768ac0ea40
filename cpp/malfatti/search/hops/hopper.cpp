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
  const Way way = choose_way(problem, options, random);
  Balls balls = from.balls;
  const bool heat_will_do = way == Way::kHeated || (way == Way::kTempered &&
                                                    !random.chance(settings::temper::kMoveChance));
  if (way == Way::kGently && operators_.has(Operator::kJiggle) && random.chance(kJiggleChance)) {
    last_used_ = Operator::kJiggle;
    jiggle(balls, options.pinned, random.log_uniform(kJiggle), random);
  } else if (!heat_will_do) {
    last_used_ = make_move(problem, operators_, balls, options.pinned, random);
  }
  if (way == Way::kHeated) last_used_ = Operator::kHeat;
  if (way == Way::kTempered) last_used_ = Operator::kTemper;
  std::optional<Optimum> found = land(problem, std::move(balls), way, from, options, random);
  if (way != Way::kHeated) return found;
  const double same = same_merit(problem, options.softness);
  if (!found) {
    temperature_ = std::max(temperature_ * kCooling, kColdest);
  } else if (std::abs(found->relaxed.merit - from.relaxed.merit) < same) {
    temperature_ = std::min(temperature_ * kWarming, kHottest);
  }
  return found;
}

std::optional<Optimum> Hopper::hop_to(const Problem& problem, Balls moved, const Optimum& from,
                                      const HopOptions& options, Random& random) {
  const Way way = choose_way(problem, options, random);
  return land(problem, std::move(moved), way, from, options, random);
}

Hopper::Way Hopper::choose_way(const Problem& problem, const HopOptions& options,
                               Random& random) const {
  if (options.tempered) return Way::kTempered;
  if (options.softness < kStiff && random.chance(kGentleChance)) return Way::kGently;
  return operators_.has(Operator::kHeat) && random.chance(heat_chance(problem)) ? Way::kHeated
                                                                                : Way::kLoosely;
}

std::optional<Optimum> Hopper::land(const Problem& problem, Balls balls, Way way,
                                    const Optimum& from, const HopOptions& options,
                                    Random& random) {
  double softness =
      way == Way::kGently ? options.softness * random.log_uniform(kGentleSoftening) : manner_.loose;
  if (way == Way::kHeated) {
    heat(problem, balls, options.pinned, random);
  } else if (way == Way::kTempered) {
    softness = temper(problem, balls, random);
  } else {
    loosen(problem, balls, softness, kLooseningSteps, options.pinned);
  }
  const double needed = from.relaxed.merit - random.exponential(options.threshold) -
                        same_merit(problem, options.softness);
  return settle(problem, std::move(balls),
                {.softness = options.softness, .needed = needed, .pinned = options.pinned},
                softness);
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
