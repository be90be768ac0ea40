#include "malfatti/local/refine.hpp"

#include <utility>

#include "malfatti/local/regrow.hpp"
#include "malfatti/local/untangle.hpp"
#include "malfatti/room/neighbours.hpp"

namespace malfatti {
namespace {

// The start as given, unless untangling had to cut some radius much: such radii belong to no
// packing worth keeping.
Balls worth_keeping(const Problem& problem, Balls start, const Balls& untangled) {
  for (Index i = 0; i < start.size(); ++i) {
    if (!(start.radii[i] <= 1.1 * untangled.radii[i] + 1e-9 * problem.length)) return untangled;
    start.radii[i] = std::max(start.radii[i], 0.0);
  }
  return start;
}

// Whether most balls already touch something, and none is pressed far into anything.
bool is_tight(const Problem& problem, const Balls& balls) {
  constexpr double kClose = 3e-3;
  Neighbours near;
  near.rebuild(*problem.walls, balls, kClose, 0);
  std::vector<int> touches(balls.size());
  double deepest = 0;
  for (const auto [i, j, image] : near.pairs()) {
    const double apart =
        problem.periods().distance(balls.dim, balls.center(i), balls.center(j), image);
    deepest = std::max(deepest, 1 - apart / (balls.radii[i] + balls.radii[j]));
    ++touches[i];
    ++touches[j];
  }
  Point outward(balls.dim);
  for (const auto [i, wall] : near.walls()) {
    const Touch touch = problem.walls->touch(balls.dim, wall, balls.center(i), outward.data());
    deepest = std::max(deepest, 1 - touch.distance / balls.radii[i]);
    ++touches[i];
  }
  const auto held =
      std::count_if(touches.begin(), touches.end(), [](int count) { return count > 1; });
  return deepest < 10 * kClose && 2 * held >= balls.size();
}

bool is_nearly_settled(const Problem& problem, const Balls& balls) {
  return !has_lost_ball(problem, balls) && is_tight(problem, balls);
}

}  // namespace

Solution refine(const Problem& problem, const Balls& start, const Stop& stop,
                const HardeningBudget& budget) {
  Balls untangled = untangle(problem, start);
  const Balls kept = worth_keeping(problem, start, untangled);
  if (is_nearly_settled(problem, kept)) {
    Solution polished = polish(problem, kept, stop, budget);
    if (polished.feasible()) return polished;
  }
  Solution rearranged = soften_and_harden(problem, std::move(untangled), stop, budget);
  const Solution given = shrunk_to_fit(problem, kept);
  if (given.value > rearranged.value * kKktPremium)
    return polish(problem, given.balls, stop, budget);
  return rearranged;
}

}  // namespace malfatti
