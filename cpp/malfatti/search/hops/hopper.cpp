#include "malfatti/search/hops/hopper.hpp"

#include <utility>

#include "malfatti/search/hops/moves.hpp"

namespace malfatti {
namespace {

constexpr double kStiff = 0.02;

// Heating is by far the best move when radii are free to breathe and alike in size.
double heat_share(const Problem& problem) {
  return problem.by_radii() && !problem.tied() ? 0.7 : 0.05;
}

}  // namespace

std::optional<Optimum> Hopper::hop(const Problem& problem, const Optimum& from,
                                   const HopOptions& options, Random& random) {
  // Stiff balls have optima that soft ones merge, so some of their hops stay stiff throughout.
  const bool gentle = options.softness < kStiff && random.chance(0.5);
  const bool heated = !gentle && random.chance(heat_share(problem));
  const double softness = gentle ? options.softness * random.log_uniform(1, 10) : kLoose;
  Balls balls = from.balls;
  if (heated) {
    heat(problem, balls, options.pinned, random);
  } else {
    if (gentle && random.chance(0.6)) {
      jiggle(balls, options.pinned, random.log_uniform(0.02, 0.3), random);
    } else {
      make_move(problem, balls, options.pinned, random);
    }
    loosen(problem, balls, softness, 16, options.pinned);
  }

  const double same = same_merit(problem, options.softness);
  const double needed = from.relaxed.merit + options.threshold * std::log(1 - random.uniform());
  std::optional<Optimum> found = settle(
      problem, std::move(balls),
      {.softness = options.softness, .needed = needed - same, .pinned = options.pinned}, softness);
  if (heated && !found) {
    temperature_ = std::max(temperature_ * 0.98, 0.002);
  } else if (heated && std::abs(found->relaxed.merit - from.relaxed.merit) < same) {
    temperature_ = std::min(temperature_ * 1.06, 0.3);
  }
  return found;
}

void Hopper::heat(const Problem& problem, Balls& balls, Index pinned, Random& random) {
  // More balls have more defects to get right at once, and so cool for longer and further.
  const double size = std::clamp(static_cast<double>(balls.size() - pinned) / 100, 0.4, 6.0);
  const double hot = temperature_ * random.log_uniform(0.75, 1.33);
  annealer_.anneal(problem, balls,
                   {.softness = kLoose,
                    .hot = hot,
                    .cold = 0.6 * hot / std::sqrt(std::max(size, 1.0)),
                    .steps = static_cast<Index>(size * random.log_uniform(175, 700)),
                    .pinned = pinned},
                   random);
}

void Hopper::loosen(const Problem& problem, Balls& balls, double softness, Index steps,
                    Index pinned) {
  if (problem.by_volume()) return;  // Under volume, one very soft ball would swallow the rest.
  relaxer_.relax(problem, balls,
                 {.softness = softness, .tolerance = 1e-2, .most_steps = steps, .pinned = pinned});
}

std::optional<Optimum> Hopper::settle(const Problem& problem, Balls balls,
                                      const RelaxOptions& options, double from) {
  RelaxOptions rough = options;
  rough.tolerance = 3e-3;
  rough.most_steps = 100;
  rough.softness = from / 8;
  const double floor = 3 * options.softness;
  if (relaxer_.stiffen(problem, balls, rough, 8, floor) > floor) return std::nullopt;
  Relaxed relaxed = relaxer_.relax(problem, balls, options);
  if (by_forecast_) relaxed.merit = relaxed.forecast;
  if (!(relaxed.merit >= options.needed)) return std::nullopt;
  return Optimum{std::move(balls), relaxed};
}

}  // namespace malfatti
