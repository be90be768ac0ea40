#include "malfatti/local/soft/relax.hpp"

#include <utility>

#include "malfatti/local/soft/spatial_order.hpp"
#include "malfatti/support/team.hpp"

namespace malfatti {
namespace {

constexpr float kFirstStep = 0.15F;
constexpr Index kReviewEvery = 8;
// A solve is hopeless if this many more reviews like the last would not make up its deficit.
constexpr double kPatience = 12;

MALFATTI_VECTORISED void step_against(Index size, const float* from, float length,
                                      const float* direction, float* __restrict to) {
  for (Index i = 0; i < size; ++i) to[i] = from[i] - length * direction[i];
}

MALFATTI_VECTORISED bool any_above(Index size, const float* values, float limit) {
  int count = 0;
  for (Index i = 0; i < size; ++i) count += std::abs(values[i]) > limit ? 1 : 0;
  return count > 0;
}

}  // namespace

Relaxed Relaxer::relax(const Problem& problem, Balls& balls, const RelaxOptions& options) {
  Relaxed relaxed;
  in_spatial_order(problem, balls, options.pinned, [&](const Problem& ordered, Balls& moving) {
    relaxed = descend(ordered, moving, options);
  });
  return relaxed;
}

Relaxed Relaxer::descend(const Problem& problem, Balls& balls, const RelaxOptions& options) {
  springs_.reset(problem, balls, options.softness, options.pinned, options.skin, options.grows);
  const Index size = springs_.unknown_count();
  current_.unknowns.assign(size, 0);
  trial_.unknowns.resize(size);
  ascent_.resize(size);
  lbfgs_.reset(size, kFirstStep);
  current_.energy = springs_.evaluate(current_.unknowns, current_.gradient);

  const double before = problem.value(balls.radii);
  const double rate = problem.force() * options.softness * problem.length;  // value for energy
  const double allowed = (before - options.needed) / rate;
  const double calm = options.tolerance * options.tolerance * (balls.size() - options.pinned);
  const auto longest = static_cast<float>(0.5 / options.softness);
  double reviewed = current_.energy.total;
  bool abandoned = false;
  bool enough = false;
  for (Index step = 1; step <= options.most_steps && !abandoned && !enough; ++step) {
    if (Lbfgs::dot(current_.gradient, current_.gradient) <= calm || !search_line(longest)) break;
    lbfgs_.remember(current_.unknowns, trial_.unknowns, current_.gradient, trial_.gradient);
    std::swap(current_, trial_);
    if (step % kReviewEvery == 0) {
      const double energy = current_.energy.total;
      abandoned = energy - kPatience * (reviewed - energy) > allowed + current_.energy.noise;
      reviewed = energy;
      enough = is_enough(options.enough);
    }
    if (springs_.size() > 4000 || step % 64 == 0) abandoned = abandoned || stop_.fired();
  }
  enough = enough || is_enough(options.enough);
  springs_.shift(springs_.shifts_for(current_.unknowns), balls);
  if (problem.tied() && options.pinned == 0) problem.retie(balls);
  const double value = problem.value(balls.radii);
  const double price = rate * current_.energy.overlaps;
  return {value - price, value - 2 * price, abandoned, enough};
}

bool Relaxer::is_enough(const Enough* enough) {
  if (enough == nullptr) return false;
  Balls balls;
  springs_.shift(springs_.shifts_for(current_.unknowns), balls);
  return (*enough)(std::move(balls), springs_.neighbours());
}

void Relaxer::loosen(const Problem& problem, Balls& balls, double softness, Index steps) {
  if (problem.by_volume()) return;  // One very soft ball would swallow the rest.
  relax(problem, balls, {.softness = softness, .tolerance = kLooseTolerance, .most_steps = steps});
}

std::optional<double> Relaxer::stiffen(const Problem& problem, Balls& balls, RelaxOptions options,
                                       double factor, double floor) {
  for (; options.softness > floor; options.softness /= factor) {
    if (stop_.fired() || relax(problem, balls, options).abandoned) return std::nullopt;
  }
  return options.softness * factor;
}

// Backtracks from the L-BFGS step into trial_. Returns false if no step lowers the energy.
bool Relaxer::search_line(float longest) {
  const auto size = static_cast<Index>(ascent_.size());
  lbfgs_.precondition(current_.gradient, ascent_);
  const double slope = Lbfgs::dot(current_.gradient, ascent_);
  if (!(slope > 0 && slope < kInfinity)) return false;
  float length = 1;
  while (any_above(size, ascent_.data(), longest / length)) length /= 2;
  for (int attempt = 0; attempt < 12; ++attempt) {
    for_stretches(size, [&](Index at, Index count) {
      step_against(count, &current_.unknowns[at], length, &ascent_[at], &trial_.unknowns[at]);
    });
    trial_.energy = springs_.evaluate(trial_.unknowns, trial_.gradient);
    double rise = trial_.energy.total - current_.energy.total;
    // Near the end the energy's change is lost in its rounding, while the gradient is still good.
    if (std::abs(rise) <= current_.energy.noise) {
      rise = -length * (slope + Lbfgs::dot(trial_.gradient, ascent_)) / 2;
    }
    if (rise <= -1e-4 * length * slope) return true;
    length *=
        static_cast<float>(std::clamp(0.5 * length * slope / (rise + length * slope), 0.1, 0.5));
  }
  return false;
}

}  // namespace malfatti
