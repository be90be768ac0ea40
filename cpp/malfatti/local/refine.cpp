#include "malfatti/local/refine.hpp"

#include <utility>

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/local/hard/interior_point.hpp"
#include "malfatti/local/soft/relax.hpp"
#include "malfatti/room/holes.hpp"
#include "malfatti/room/neighbours.hpp"

namespace malfatti {
namespace {

constexpr double kSoftest = 1;
constexpr double kHandover = 1e-4;   // to the second-order method
constexpr double kPolishing = 1e-5;  // the softness at which a good packing keeps its shape

// Relaxes at ever lower softness after `from`, and returns the last, which is at most `to`.
double stiffen(const Problem& problem, Balls& balls, double from, double to, const Stop& stop,
               Index steps = kFullBudget.steps) {
  Relaxer relaxer(stop);
  while (from > to && !stop.fired()) {
    from = std::max(from / 4, to);
    relaxer.relax(problem, balls, {.softness = from, .tolerance = 1e-3, .most_steps = steps});
  }
  return from;
}

// A KKT point is preferred to a merely feasible one that beats it by a rounding error.
Solution better_of(Solution a, Solution b) {
  const auto worth = [](const Solution& s) { return s.value * (s.converged ? 1 + 1e-11 : 1); };
  return std::move(worth(b) > worth(a) ? b : a);
}

// Whether most balls already touch something, and none is pressed far into anything.
bool is_tight(const Problem& problem, const Balls& balls) {
  constexpr double kClose = 3e-3;
  Neighbours near;
  near.rebuild(*problem.walls, balls, kClose, 0);
  std::vector<int> touches(balls.size());
  double deepest = 0;
  for (const auto [i, j] : near.pairs()) {
    const double reach = balls.radii[i] + balls.radii[j];
    deepest = std::max(deepest, 1 - distance(balls.dim, balls.center(i), balls.center(j)) / reach);
    ++touches[i];
    ++touches[j];
  }
  for (const auto [i, wall] : near.walls()) {
    deepest = std::max(
        deepest, 1 - problem.walls->distance(balls.dim, wall, balls.center(i)) / balls.radii[i]);
    ++touches[i];
  }
  const auto held =
      std::count_if(touches.begin(), touches.end(), [](int count) { return count > 1; });
  return deepest < 10 * kClose && 2 * held >= balls.size();
}

// Volume has no gradient at radius 0 and next to none near it, so soft balls leave the small ones
// crushed or loose. This inflates them, largest first, where they are or in a better hole.
// Returns whether any grew.
bool regrow(const Problem& problem, Balls& balls, const Stop& stop) {
  if (problem.tied()) return false;
  Random random(0);
  BallIndex index(balls);
  HoleFinder finder(*problem.walls, index);
  Point x(balls.dim);
  bool grew = false;
  for (const Index i : descending_order(balls.radii)) {
    if (stop.fired()) break;
    const double before = std::max(balls.radii[i], 0.0);
    std::copy_n(balls.center(i), balls.dim, x.begin());
    const double guess = std::max(before, 1e-3 * problem.length);
    double radius = finder.inflate(x.data(), guess, problem.upper[i], i);
    const Balls probes = problem.walls->sample(radius < 1e-4 * problem.length ? 4 : 0, random);
    for (Index p = 0; p < probes.size(); ++p) {
      Point y(probes.center(p), probes.center(p) + balls.dim);
      const double found = finder.inflate(y.data(), guess, problem.upper[i], i);
      if (found > radius) std::tie(radius, x) = std::tie(found, y);
    }
    if (radius <= before * (1 + 1e-6) + 1e-12) continue;
    balls.set(i, x.data(), radius);
    index.add(x.data(), radius);  // Its old place stays blocked until the next call.
    grew = true;
  }
  return grew;
}

// A ball at radius 0 is a poor KKT point: it could be worth something elsewhere.
bool has_lost_ball(const Problem& problem, const Balls& balls) {
  for (Index i = 0; i < balls.size(); ++i) {
    if (balls.radii[i] < 1e-7 * std::min(problem.length, problem.upper[i])) return true;
  }
  return false;
}

// Moves centres inside and apart, and gives each ball a radius that a relaxation can start from.
Balls untangle(const Problem& problem, Balls balls) {
  const Index k = balls.size();
  for (Index i = 0; i < k; ++i) {
    if (problem.walls->clearance(balls.center(i)) <= 0) {
      problem.walls->move_inside(balls.center(i), 0.1 * problem.length);
    }
  }
  // Equal centres push each other nowhere, so all but one of them start afresh.
  std::vector<Index> order(k);
  std::iota(order.begin(), order.end(), 0);
  const auto before = [&](Index a, Index b) {
    return std::lexicographical_compare(balls.center(a), balls.center(a + 1), balls.center(b),
                                        balls.center(b + 1));
  };
  std::stable_sort(order.begin(), order.end(), before);
  std::vector<Index> repeats;
  for (Index at = 1; at < k; ++at) {
    if (!before(order[at - 1], order[at])) repeats.push_back(order[at]);
  }
  Random random(0);
  const Balls fresh = problem.walls->sample(static_cast<Index>(repeats.size()), random);
  for (Index at = 0; at < fresh.size(); ++at) balls.set(repeats[at], fresh.center(at), 0);

  Balls points = balls;
  std::fill(points.radii.begin(), points.radii.end(), 0.0);
  const BallIndex index(points);
  for (Index i = 0; i < k; ++i) {
    const double nearest = index.clearance(balls.center(i), 2, i);
    double& radius = balls.radii[i];
    radius = radius > 0 ? std::min(radius, nearest) : nearest / 2;
    // Balls in a line or a plane would stay there for ever.
    for (int d = 0; d < balls.dim; ++d) balls.center(i)[d] += 1e-4 * radius * random.normal();
  }
  problem.conform(balls);
  return balls;
}

}  // namespace

Solution shrunk_to_fit(const Problem& problem, Balls balls) {
  Solution solution{.balls = std::move(balls), .contacts = {}};
  solution.value = problem.make_feasible(solution.balls);
  return solution;
}

Solution harden(const Problem& problem, Balls balls, double softness, const Stop& stop,
                const HardeningBudget& budget) {
  if (stop.fired()) return shrunk_to_fit(problem, std::move(balls));
  if (newton_work(problem, balls) > budget.newton_work) {
    stiffen(problem, balls, softness, budget.stiffest, stop, budget.steps);
    Solution solution = shrunk_to_fit(problem, std::move(balls));
    if (problem.by_volume() && regrow(problem, solution.balls, stop)) {
      return shrunk_to_fit(problem, std::move(solution.balls));
    }
    return solution;
  }
  softness = stiffen(problem, balls, softness, kHandover, stop);
  Solution solution = solve_interior_point(problem, balls, softness, stop);
  for (int attempt = 0; attempt < 3 && solution.feasible() && !stop.fired(); ++attempt) {
    balls = solution.balls;
    const bool lopsided = problem.by_volume() || has_lost_ball(problem, balls);
    if (!(lopsided && regrow(problem, balls, stop)) && solution.converged) break;
    softness = stiffen(problem, balls, 2 * kPolishing, kPolishing, stop);
    solution = better_of(solve_interior_point(problem, balls, softness, stop), std::move(solution));
  }
  return solution;
}

Solution polish(const Problem& problem, const Balls& balls, const Stop& stop,
                const HardeningBudget& budget) {
  Balls relaxed = balls;
  const double softness = stiffen(problem, relaxed, 2 * kPolishing, kPolishing, stop);
  return better_of(harden(problem, std::move(relaxed), softness, stop, budget),
                   shrunk_to_fit(problem, balls));
}

Solution refine(const Problem& problem, const Balls& start, const Stop& stop,
                const HardeningBudget& budget) {
  Balls balls = untangle(problem, start);
  // Radii that untangling had to cut much belong to no packing worth keeping.
  Balls kept = start;
  for (Index i = 0; i < kept.size(); ++i) {
    if (!(kept.radii[i] <= 1.1 * balls.radii[i] + 1e-9 * problem.length)) kept = balls;
    kept.radii[i] = std::max(kept.radii[i], 0.0);
  }
  if (!has_lost_ball(problem, kept) && is_tight(problem, kept)) {
    Solution solution = polish(problem, kept, stop, budget);
    if (solution.feasible()) return solution;
  }
  const double softness = stiffen(problem, balls, kSoftest, kHandover, stop);
  Solution solution = harden(problem, std::move(balls), softness, stop, budget);
  const Solution given = shrunk_to_fit(problem, kept);
  return given.value > solution.value * (1 + 1e-11) ? polish(problem, given.balls, stop, budget)
                                                    : solution;
}

}  // namespace malfatti
