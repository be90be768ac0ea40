#include "malfatti/local/harden.hpp"

#include <utility>

#include "malfatti/local/hard/interior_point.hpp"
#include "malfatti/local/regrow.hpp"
#include "malfatti/local/soft/relax.hpp"

namespace malfatti {
namespace {

constexpr double kSoftest = 1;
constexpr double kHandover = 1e-4;   // to the second-order method
constexpr double kPolishing = 1e-5;  // the softness at which a good packing keeps its shape
constexpr double kStiffening = 4;    // from one softness to the next
constexpr double kStageTolerance = 1e-3;
constexpr int kMostRetries = 3;

// Relaxes at ever lower softness after `from`, and returns the last, which is at most `to`.
double stiffen_to(const Problem& problem, Balls& balls, double from, double to, const Stop& stop,
                  Index steps = kFullBudget.steps) {
  if (from <= to) return from;
  Relaxer relaxer(stop);
  RelaxOptions stage{
      .softness = from / kStiffening, .tolerance = kStageTolerance, .most_steps = steps};
  relaxer.stiffen(problem, balls, stage, kStiffening, to);
  stage.softness = to;
  if (!stop.fired()) relaxer.relax(problem, balls, stage);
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
  if (problem.by_volume() && regrow(problem, solution.balls, stop)) {
    return shrunk_to_fit(problem, std::move(solution.balls));
  }
  return solution;
}

// Tries again from where it ended, if that is no KKT point or some ball could be regrown.
Solution harden_by_newton(const Problem& problem, Balls balls, double softness, const Stop& stop) {
  softness = stiffen_to(problem, balls, softness, kHandover, stop);
  Solution solution = solve_interior_point(problem, balls, softness, stop);
  for (int retry = 0; retry < kMostRetries && solution.feasible() && !stop.fired(); ++retry) {
    balls = solution.balls;
    const bool lopsided = problem.by_volume() || has_lost_ball(problem, balls);
    const bool grew = lopsided && regrow(problem, balls, stop);
    if (solution.converged && !grew) break;
    press_lightly(problem, balls, stop);
    solution =
        better_of(solve_interior_point(problem, balls, kPolishing, stop), std::move(solution));
  }
  return solution;
}

}  // namespace

bool affords_newton(const Problem& problem, const Balls& balls, const HardeningBudget& budget) {
  return budget.newton_work == kInfinity || newton_work(problem, balls) <= budget.newton_work;
}

Solution harden(const Problem& problem, Balls balls, double softness, const Stop& stop,
                const HardeningBudget& budget) {
  if (stop.fired()) return shrunk_to_fit(problem, std::move(balls));
  if (affords_newton(problem, balls, budget))
    return harden_by_newton(problem, std::move(balls), softness, stop);
  return harden_by_stiffening(problem, std::move(balls), softness, stop, budget);
}

Solution soften_and_harden(const Problem& problem, Balls balls, const Stop& stop,
                           const HardeningBudget& budget) {
  stiffen_to(problem, balls, kSoftest, kHandover, stop);
  return harden(problem, std::move(balls), kHandover, stop, budget);
}

Solution polish(const Problem& problem, const Balls& balls, const Stop& stop,
                const HardeningBudget& budget) {
  Balls pressed = balls;
  press_lightly(problem, pressed, stop);
  return better_of(harden(problem, std::move(pressed), kPolishing, stop, budget),
                   shrunk_to_fit(problem, balls));
}

}  // namespace malfatti
