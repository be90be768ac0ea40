#include "malfatti/search/walk.hpp"

#include <cstdio>
#include <utility>

#include "malfatti/local/refine.hpp"
#include "malfatti/search/moves.hpp"
#include "malfatti/search/starts.hpp"
#include "malfatti/support/knob.hpp"

namespace malfatti {
namespace {

constexpr double kSame = 1e-7;  // optima whose merits are this close, in units, count as one
constexpr double kQuickNewtonWork = 3e6;

}  // namespace

Walk::Walk(const Instance& instance, const Stop& stop, const Balls* start)
    : instance_(instance), stop_(stop), relaxer_(stop) {
  if (start != nullptr) resume_from_ = *start;
}

// What one ball is worth.
double Walk::unit() const { return instance_.force() * instance_.length / instance_.power; }

void Walk::try_once(std::shared_ptr<const Solution>& best, Random& random) {
  if (softness_ == 0) {
    begin(*best, random);
  } else if (idle_ > patience_) {
    next_stage(*best, random);
  }
  std::optional<State> state;
  if (resume_from_) {
    current_ = peak_ = {};
    state = settle(*std::exchange(resume_from_, std::nullopt), -kInfinity);
  } else if (starts_left_ > 0 || !index_) {
    --starts_left_;
    const bool lattice = instance_.power == 1 && random.chance(knob("PLAT", 0.8));
    Balls balls = lattice ? lattice_start(instance_, random) : random_start(instance_, random);
    if (instance_.power == 1)
      relaxer_.relax(instance_, balls,
                     {.softness = knob("SSOFT", 0.5), .tolerance = 1e-2, .most_steps = 60});
    state = settle(std::move(balls), current_.relaxed.merit);
  } else {
    ++idle_;
    Balls balls = current_.balls;
    make_move(instance_, *index_, balls, random);
    if (knob("PRE", 0.3) > softness_ && instance_.power == 1)
      relaxer_.relax(instance_, balls,
                     {.softness = knob("PRE", 0.3),
                      .tolerance = 1e-2,
                      .most_steps = static_cast<Index>(knob("PRESTEPS", 16))});
    state = settle(std::move(balls),
                   current_.relaxed.merit + threshold_ * std::log(1 - random.uniform()));
  }
  if (state) accept(std::move(*state), best);
}

void Walk::begin(const Solution& best, Random& random) {
  softness_ = random.log_uniform(knob("S0", 0.03), knob("S1", 0.2));
  threshold_ = unit() * random.log_uniform(knob("T0", 1e-3), knob("T1", 1e-2));
  starts_left_ = resume_from_ ? 0 : random.few(static_cast<Index>(knob("STARTS", 20)));
  patience_ = static_cast<Index>(knob("PAT", 3) * static_cast<double>(instance_.size())) + 10;
  idle_ = 0;
  current_ = peak_ = {};
  index_.reset();
  if (!resume_from_ && best.feasible() && random.chance(knob("PBEST", 0.1))) {
    resume_from_ = best.balls;
    starts_left_ = 0;
  }
}

void Walk::next_stage(const Solution& best, Random& random) {
  if (knob("TRACE", 0) < 0)
    std::printf("stage soft %.3f thr %.4f forecast %.7f best %.7f t %.2f\n", softness_,
                threshold_ / unit(), peak_.relaxed.forecast / best.value, best.value,
                stop_.elapsed());
  const bool promising = peak_.relaxed.forecast > best.value - knob("PROM", 0.003) * unit();
  if (softness_ < knob("SEND", 0.01) || !promising || !index_) return begin(best, random);
  softness_ /= 5;
  threshold_ /= 3;
  patience_ /= 2;
  idle_ = 0;
  resume_from_ = peak_.balls;
}

std::optional<Walk::State> Walk::settle(Balls balls, double needed) {
  const Relaxed relaxed = relaxer_.relax(instance_, balls,
                                         {.softness = softness_,
                                          .tolerance = knob("TOL", 1e-4),
                                          .most_steps = 1000,
                                          .needed = needed});
  if (relaxed.abandoned || !(relaxed.merit >= needed)) return std::nullopt;
  return State{std::move(balls), relaxed};
}

void Walk::accept(State state, std::shared_ptr<const Solution>& best) {
  const double merit = state.relaxed.merit;
  const bool moved = std::abs(merit - current_.relaxed.merit) > kSame * unit();
  if (merit > peak_.relaxed.merit + 10 * kSame * unit()) {
    peak_ = state;
    idle_ = 0;
  }
  current_ = state;
  index_.emplace(current_.balls);
  if (seen_.size() > 100'000) seen_.clear();
  if (moved && seen_.insert(std::llround(merit / (10 * kSame * unit()))).second)
    harden_if_promising(std::move(state), best);
}

void Walk::harden_if_promising(State state, std::shared_ptr<const Solution>& best) {
  double softness = softness_;
  const auto promising = [&] {
    return state.relaxed.forecast > best->value - knob("MARGIN", 0.002) * softness * unit();
  };
  while (promising() && softness > 2e-4) {
    softness /= 6;
    state.relaxed = relaxer_.relax(
        instance_, state.balls,
        {.softness = softness, .tolerance = 1e-4, .most_steps = 1000, .needed = best->value});
    if (state.relaxed.abandoned) return;
  }
  if (!promising()) return;
  Solution solution = harden(instance_, std::move(state.balls), softness, stop_, kQuickNewtonWork);
  if (solution.value > best->value * (1 + 1e-12))
    best = std::make_shared<Solution>(std::move(solution));
}

}  // namespace malfatti
