#include "malfatti/dynamics/jam.hpp"

#include <utility>

#include "malfatti/dynamics/compression.hpp"
#include "malfatti/dynamics/scatter.hpp"
#include "malfatti/local/harden.hpp"
#include "malfatti/support/abandon.hpp"

namespace malfatti {
namespace {

constexpr double kFirstSize = 0.8;  // of that which fills the container, since random balls overlap
// Beyond this, the Newton steps would take far longer than all the descents.
constexpr HardeningBudget kPolishBudget{.newton_work = 1e7};
constexpr double kSlownessOfStages = 20;  // They take about as long as so slow a cooling.

void compress(Scatter& start, Random& random, Run& run) {
  Compression compression(start.problem, start.balls, random, run);
  const double cooling = run.slowness / (run.slowness + kSlownessOfStages);
  compression.press();
  compression.cool([&](double done) { run.progress = cooling * done; });
  while (!compression.ended()) {
    compression.next_stage();
    run.progress = std::lerp(cooling, 1, compression.progress());
  }
}

}  // namespace

Solution jam(const Problem& problem, Run& run) {
  Random random(run.seed);
  Scatter start(problem, kFirstSize * filling_size(problem), random);
  // An abandoned descent leaves the balls as the one before did.
  Abandonable::run(problem.size() >= kFewestAbandoned ? &run.stop : nullptr,
                   [&] { compress(start, random, run); });
  Balls balls = start.in_given_order(start.balls);
  if (!run.stop.fired() && affords_newton(problem, balls, run.stop, kPolishBudget))
    return polish(problem, balls, run.stop, kAnyNewtonWork);
  if (problem.size() < kFewestAbandoned) return shrunk_to_fit(problem, std::move(balls));
  const double value = problem.value(balls.radii);
  return {.balls = std::move(balls), .value = value, .contacts = {}};
}

}  // namespace malfatti
