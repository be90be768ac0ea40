#include "malfatti/local/harden.hpp"

#include <utility>

#include "malfatti/local/hard/interior_point.hpp"
#include "malfatti/local/regrow.hpp"
#include "malfatti/local/soft/relax.hpp"

namespace malfatti {
namespace {

constexpr double kHandover = 1e-4;   // to the second-order method
constexpr double kPolishing = 1e-5;  // the softness at which a good packing keeps its shape
constexpr double kStiffening = 4;    // from one softness to the next
constexpr double kStageTolerance = 1e-3;
// Of the time left. Balls that are stiff but not settled lose less than those that are still soft.
constexpr double kStageShareOfTime = 0.25;
constexpr int kMostRetries = 3;
constexpr int kNewtonSteps = 600;
constexpr int kFewNewtonSteps = 150;
// From a rough start, the stages are converged further and end sooner. What still rearranges after
// them does so in short Newton steps, which cost far more.
constexpr double kRoughStartTolerance = 1e-4;
constexpr double kRoughHandover = 1e-3;
constexpr double kNewtonStepsPerStage = 25;  // what a stage may cost
constexpr double kWorkPerSoftBall = 60;      // for one step, in the units of newton_work
constexpr double kMostStageSteps = 10'000;
constexpr double kLeastNewtonWorkPerBall = 200;  // beyond the line

// Balls this soft spread evenly, whatever the start, and so end in better packings. Any softer,
// and they begin to pile up. By volume, the large would crush the small.
double first_softness(const Problem& problem) {
  return problem.by_volume() ? 0.25 : problem.tied() ? 1 : 3;
}

Index rough_stage_steps(const Problem& problem, const HardeningBudget& budget) {
  const double work = cross_section_work(problem);
  if (problem.by_volume() || work > budget.newton_work) return kFullBudget.steps;
  const double steps = kNewtonStepsPerStage * work / (kWorkPerSoftBall * problem.size());
  return std::max(kFullBudget.steps, static_cast<Index>(std::min(steps, kMostStageSteps)));
}

// Relaxes at ever lower softness after `from`, and returns the last, which is at most `to`.
double stiffen_to(const Problem& problem, Balls& balls, double from, double to, const Stop& stop,
                  Index steps = kFullBudget.steps, double tolerance = kStageTolerance) {
  if (from <= to) return from;
  for (double softness = from; softness > to && !stop.fired();) {
    softness = std::max(softness / kStiffening, to);
    const Stop share(stop.remaining() * (softness > to ? kStageShareOfTime : 1), &stop);
    Relaxer(share).relax(problem, balls,
                         {.softness = softness, .tolerance = tolerance, .most_steps = steps});
  }
  return to;
}

// Presses hard balls together just enough for their overlaps to tell the multipliers.
void press_lightly(const Problem& problem, Balls& balls, const Stop& stop) {
  stiffen_to(problem, balls, 2 * kPolishing, kPolishing, stop);
}

// A KKT point is preferred to a merely feasible one that beats it by a rounding error.
Solution better_of(Solution a, Solution b) {
  const auto worth = [](const Solution& s) { return s.value * (s.converged ? kKktPremium : 1); };
  return std::move(worth(b) > worth(a) ? b : a);
}

Solution harden_by_stiffening(const Problem& problem, Balls balls, double softness,
                              const Stop& stop, const HardeningBudget& budget) {
  stiffen_to(problem, balls, softness, budget.stiffest, stop, budget.steps);
  Solution solution = shrunk_to_fit(problem, std::move(balls));
  if (problem.by_volume() && !stop.fired() && regrow(problem, solution.balls, stop)) {
    return shrunk_to_fit(problem, std::move(solution.balls));
  }
  return solution;
}

// Tries again from where it ended, if that is no KKT point or some ball could be regrown.
Solution harden_by_newton(const Problem& problem, Balls balls, double softness, const Stop& stop,
                          const HardeningBudget& budget) {
  Solution solution = solve_interior_point(problem, balls, softness, stop,
                                           budget.persistent ? kNewtonSteps : kFewNewtonSteps);
  if (!solution.converged && !budget.persistent) {
    return better_of(std::move(solution),
                     harden_by_stiffening(problem, std::move(balls), softness, stop, budget));
  }
  for (int retry = 0; retry < kMostRetries && solution.feasible() && !stop.fired(); ++retry) {
    balls = solution.balls;
    const bool lopsided = problem.by_volume() || has_lost_ball(problem, balls);
    const bool grew = lopsided && regrow(problem, balls, stop);
    if (solution.converged && !grew) break;
    press_lightly(problem, balls, stop);
    solution = better_of(solve_interior_point(problem, balls, kPolishing, stop, kNewtonSteps),
                         std::move(solution));
  }
  return solution;
}

Solution harden_from(const Problem& problem, Balls balls, double softness, double handover,
                     const Stop& stop, const HardeningBudget& budget) {
  if (stop.fired() || !affords_newton(problem, balls, stop, budget))
    return harden_by_stiffening(problem, std::move(balls), softness, stop, budget);
  softness = stiffen_to(problem, balls, softness, handover, stop);
  return harden_by_newton(problem, std::move(balls), softness, stop, budget);
}

}  // namespace

bool affords_newton(const Problem& problem, const Balls& balls, const Stop& stop,
                    const HardeningBudget& budget) {
  if (budget.newton_work == kInfinity) return true;
  if (problem.dim() > 1 && kLeastNewtonWorkPerBall * problem.size() > budget.newton_work)
    return false;
  return newton_work(problem, balls, stop) <= budget.newton_work;
}

Solution harden(const Problem& problem, Balls balls, double softness, const Stop& stop,
                const HardeningBudget& budget) {
  return harden_from(problem, std::move(balls), softness, kHandover, stop, budget);
}

Solution settle_and_harden(const Problem& problem, Balls balls, double softness, const Stop& stop,
                           const HardeningBudget& budget) {
  if (stop.fired() || !affords_newton(problem, balls, stop, budget))
    return harden_by_stiffening(problem, std::move(balls), softness, stop, budget);
  softness = stiffen_to(problem, balls, kStiffening * kRoughHandover, kHandover, stop,
                        rough_stage_steps(problem, kFullBudget), kRoughStartTolerance);
  return harden_by_newton(problem, std::move(balls), softness, stop, budget);
}

Solution soften_and_harden(const Problem& problem, Balls balls, const Stop& stop,
                           const HardeningBudget& budget) {
  const bool even = problem.by_radii();
  const double handover = even ? kRoughHandover : kHandover;
  stiffen_to(problem, balls, kStiffening * first_softness(problem), handover, stop,
             rough_stage_steps(problem, budget), even ? kRoughStartTolerance : kStageTolerance);
  return harden_from(problem, std::move(balls), handover, handover, stop, budget);
}

Solution polish(const Problem& problem, const Balls& balls, const Stop& stop,
                const HardeningBudget& budget) {
  Balls pressed = balls;
  press_lightly(problem, pressed, stop);
  Solution hardened = harden(problem, std::move(pressed), kPolishing, stop, budget);
  Solution given = shrunk_to_fit(problem, balls);
  // Where lower bounds jam some balls, Newton's method has no interior. The others can still grow.
  if (!hardened.converged && given.value > hardened.value) {
    Balls grown = given.balls;
    if (regrow(problem, grown, stop))
      given = better_of(std::move(given), shrunk_to_fit(problem, std::move(grown)));
  }
  return better_of(std::move(hardened), std::move(given));
}

}  // namespace malfatti
