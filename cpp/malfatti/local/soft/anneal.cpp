#include "malfatti/local/soft/anneal.hpp"

#include "malfatti/local/soft/spatial_order.hpp"
#include "malfatti/support/team.hpp"

namespace malfatti {
namespace {

constexpr Index kKickEvery = 40;
constexpr Index kSwapEvery = 4;
constexpr float kKeep = 0.7F;  // of each velocity, at a kick

MALFATTI_VECTORISED void leap(Index size, float time, const float* gradient,
                              float* __restrict velocities, float* __restrict shifts) {
  for (Index i = 0; i < size; ++i) {
    velocities[i] -= time * gradient[i];
    shifts[i] += time * velocities[i];
  }
}

}  // namespace

void Annealer::anneal(const Problem& problem, Balls& balls, const AnnealOptions& options,
                      Random& random) {
  in_spatial_order(problem, balls, options.pinned, [&](const Problem& ordered, Balls& moving) {
    integrate(ordered, moving, options, random);
  });
}

void Annealer::integrate(const Problem& problem, Balls& balls, const AnnealOptions& options,
                         Random& random) {
  springs_.reset(problem, balls, options.softness, options.pinned);
  const Index size = springs_.size();
  shifts_.assign(size, 0);
  velocities_.assign(size, 0);
  // The fastest vibration, which limits the time step, quickens with the number of contacts.
  const auto time = static_cast<float>(0.38 * std::sqrt(2.0 / std::max(balls.dim, 2)));
  if (options.swaps) swapper_.reset(balls);
  double heat = options.hot;
  for (Index step = 0; step < options.steps; ++step) {
    if (step % kKickEvery == 0) {
      // A ball with very many contacts can be too quick for the time step; the run is then void.
      if (!(Lbfgs::dot(velocities_, velocities_) < 100.0 * size / options.softness)) return;
      heat = options.hot + (options.cold - options.hot) * step / options.steps;
      // From rest, half of the first kick goes into the springs.
      kick(step == 0 ? 0 : kKeep, (step == 0 && !options.warm ? 2 : 1) * heat / options.softness,
           random);
    }
    if ((step % kKickEvery == 0 || size > 4000) && stop_.fired()) break;
    // A contact missed for a few steps only adds to the noise.
    if (step % 4 == 0) springs_.follow(shifts_, options.swaps ? 1.5F : 2);
    if (options.swaps && step % kSwapEvery == 0)
      swapper_.sweep(springs_, shifts_, velocities_, heat / options.softness, random);
    springs_.push(shifts_, scratch_);
    for_stretches(size, [&](Index at, Index count) {
      leap(count, time, &scratch_[at], &velocities_[at], &shifts_[at]);
    });
  }
  if (Lbfgs::dot(shifts_, shifts_) < kInfinity) springs_.shift(shifts_, balls);
}

void Annealer::kick(float keep, double temperature, Random& random) {
  const auto fresh = static_cast<float>(std::sqrt((1 - keep * keep) * temperature));
  springs_.draw(scratch_, random);
  for (std::size_t i = 0; i < velocities_.size(); ++i) {
    velocities_[i] = keep * velocities_[i] + fresh * scratch_[i];
  }
}

}  // namespace malfatti
