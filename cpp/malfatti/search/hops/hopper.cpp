#include "malfatti/search/hops/hopper.hpp"

#include <utility>

#include "malfatti/search/hops/archive.hpp"
#include "malfatti/search/hops/moves.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/symmetric.hpp"

namespace malfatti {

using namespace settings::hop;
using namespace settings::heat;
using settings::kLoose;

namespace {

double heat_chance(const Problem& problem) {
  return problem.by_radii() && !problem.tied() ? kHeatChanceFreeRadii : kHeatChanceOtherwise;
}

}  // namespace

std::optional<Optimum> Hopper::hop(const Problem& problem, const Optimum& from,
                                   const HopOptions& options, Random& random) {
  const bool gentle = options.softness < kStiff && random.chance(kGentleChance);
  const bool heated = !gentle && options.donor == nullptr && random.chance(heat_chance(problem));
  const double softness = gentle ? options.softness * random.log_uniform(kGentleSoftening) : kLoose;
  Balls balls = from.balls;
  if (heated) {
    heat(problem, balls, options.pinned, random);
  } else {
    if (options.donor != nullptr) {
      balls = graft(problem, balls, *options.donor, random);
    } else if (gentle && random.chance(kJiggleChance)) {
      jiggle(balls, options.pinned, random.log_uniform(kJiggle), random);
    } else {
      make_move(problem, balls, options.pinned, random);
    }
    if (options.symmetry != nullptr)
      balls = recounted(problem, symmetrised(balls, *options.symmetry, random), random);
    loosen(problem, balls, softness, kLooseningSteps, options.pinned);
  }

  const double same = same_merit(problem, options.softness);
  const double needed = from.relaxed.merit + options.threshold * std::log(1 - random.uniform());
  std::optional<Optimum> found = settle(
      problem, std::move(balls),
      {.softness = options.softness, .needed = needed - same, .pinned = options.pinned}, softness);
  if (heated && !found) {
    temperature_ = std::max(temperature_ * kCooling, kColdest);
  } else if (heated && std::abs(found->relaxed.merit - from.relaxed.merit) < same) {
    temperature_ = std::min(temperature_ * kWarming, kHottest);
  }
  return found;
}

void Hopper::heat(const Problem& problem, Balls& balls, Index pinned, Random& random) {
  const double size =
      std::clamp(static_cast<double>(balls.size() - pinned) / kBallsPerSize, kLeastSize, kMostSize);
  const double hot = temperature_ * random.log_uniform(kTemperatureFactor);
  annealer_.anneal(problem, balls,
                   {.softness = kLoose,
                    .hot = hot,
                    .cold = kFinalHeatShare * hot / std::sqrt(std::max(size, 1.0)),
                    .steps = static_cast<Index>(size * random.log_uniform(kStepsPerSize)),
                    .pinned = pinned},
                   random);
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
  Relaxed relaxed = relaxer_.relax(problem, balls, options);
  if (by_forecast_) relaxed.merit = relaxed.forecast;
  if (!(relaxed.merit >= options.needed)) return std::nullopt;
  return Optimum{std::move(balls), relaxed};
}

}  // namespace malfatti
