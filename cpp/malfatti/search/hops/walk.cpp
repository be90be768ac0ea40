#include "malfatti/search/hops/walk.hpp"

#include <utility>

#include "malfatti/local/harden.hpp"
#include "malfatti/search/hops/patches.hpp"
#include "malfatti/search/starts/starts.hpp"

namespace malfatti {

Walk::Walk(const Problem& problem, const Stop& stop, const Balls* start)
    : problem_(problem), stop_(stop), hopper_(stop), patch_hopper_(stop) {
  if (start != nullptr) resume_from_ = *start;
}

void Walk::try_once(std::shared_ptr<const Solution>& best, Random& random) {
  if (softness_ == 0) {
    begin(*best, random);
  } else if (idle_ > patience_) {
    next_stage(*best, random);
  }
  std::optional<Optimum> found;
  if (resume_from_) {
    current_ = peak_ = {};
    found = hopper_.settle(problem_, std::move(*resume_from_), {.softness = softness_});
    resume_from_.reset();
  } else if (starts_left_ > 0 || current_.balls.size() == 0) {
    found = try_start(random);
  } else {
    found = try_hop(random);
  }
  if (found) accept(std::move(*found), best);
}

// Each walk draws its own settings, since no one choice suits every k.
void Walk::begin(const Solution& best, Random& random) {
  const bool tied = problem_.tied();
  softness_ = random.log_uniform(tied ? 0.006 : 0.02, 0.2);
  threshold_ = problem_.ball_worth() * random.log_uniform(0.5, 2) * (tied ? 0.003 : 0.015);
  patience_ = 10 + std::min<Index>((tied ? 1 : 4) * problem_.size(), 400);
  hopper_.judge_by_forecast(random.chance(0.25));
  idle_ = 0;
  current_ = peak_ = {};
  if (!resume_from_ && walks_++ > 0 && best.feasible() && random.chance(tied ? 0.3 : 0.1)) {
    resume_from_ = best.balls;
    const double finer = random.log_uniform(best.converged ? 0.005 : 0.3, 1);
    softness_ *= finer;
    threshold_ *= std::sqrt(finer);
  }
  // The more balls, the more the choice of lattice matters, and the less a walk can change it.
  const Index most_starts = std::clamp<Index>(problem_.size() / 5, 1, 48);
  starts_left_ = resume_from_ ? 0 : most_starts / 3 + random.few(most_starts);
}

void Walk::next_stage(const Solution& best, Random& random) {
  const bool promising =
      peak_.relaxed.forecast >
      best.value - (problem_.tied() ? 0.1 : 0.01) * softness_ * problem_.ball_worth();
  if (softness_ < 0.003 || !promising) return begin(best, random);
  softness_ /= 5;
  threshold_ /= 5;
  patience_ = 10 + patience_ / 2;
  idle_ = 0;
  resume_from_ = peak_.balls;
}

std::optional<Optimum> Walk::try_start(Random& random) {
  --starts_left_;
  Balls balls = any_start(problem_, random);
  hopper_.loosen(problem_, balls, problem_.tied() ? random.log_uniform(0.03, kLoose) : kLoose, 60);
  return hopper_.settle(problem_, std::move(balls),
                        {.softness = softness_, .needed = current_.relaxed.merit}, 0.1);
}

std::optional<Optimum> Walk::try_hop(Random& random) {
  ++idle_;
  const HopOptions options{.softness = softness_, .threshold = threshold_};
  const double patches = static_cast<double>(problem_.size()) / patch_size(problem_.dim());
  if (patches < 2 || !random.chance(std::min(0.7, 1 - 2 / patches))) {
    return hopper_.hop(problem_, current_, options, random);
  }
  Balls balls = current_.balls;
  if (!mend_patches(problem_, balls, options, patch_hopper_, random, stop_)) return std::nullopt;
  return hopper_.settle(problem_, std::move(balls),
                        {.softness = softness_, .needed = current_.relaxed.merit - 3 * threshold_});
}

void Walk::accept(Optimum optimum, std::shared_ptr<const Solution>& best) {
  const double merit = optimum.relaxed.merit;
  const double same = same_merit(problem_, softness_);
  // Hard balls tell apart what soft ones hardly do, so this is finer than `same`.
  const double grain = same / 100;
  const bool moved = std::abs(merit - current_.relaxed.merit) > grain;
  if (merit > peak_.relaxed.merit + same) idle_ = 0;
  if (merit > peak_.relaxed.merit) peak_ = optimum;
  current_ = optimum;
  if (seen_.size() > 100'000) seen_.clear();
  if (moved && seen_.insert(std::llround(merit / (10 * grain))).second) {
    harden_if_promising(std::move(optimum), best);
  }
}

// Stiffens the balls step by step, for as long as they may beat the best packing.
void Walk::harden_if_promising(Optimum optimum, std::shared_ptr<const Solution>& best) {
  double softness = softness_;
  const auto promising = [&] {
    return optimum.relaxed.forecast > best->value - 0.002 * softness * problem_.ball_worth();
  };
  while (promising() && softness > 2e-4 && !stop_.fired()) {
    softness /= 6;
    optimum.relaxed = hopper_.relaxer().relax(problem_, optimum.balls,
                                              {.softness = softness,
                                               .most_steps = problem_.size() > 300 ? 300 : 1000,
                                               .needed = best->value});
    if (optimum.relaxed.abandoned && !stop_.fired()) return;
  }
  if (promising())
    keep_better(best, harden(problem_, std::move(optimum.balls), softness, stop_, kQuickBudget));
}

}  // namespace malfatti
