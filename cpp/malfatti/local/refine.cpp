#include "malfatti/local/refine.hpp"

#include <utility>

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/geometry/holes.hpp"
#include "malfatti/geometry/neighbours.hpp"
#include "malfatti/local/interior_point.hpp"
#include "malfatti/local/relax.hpp"

namespace malfatti {
namespace {

constexpr double kSoftest = 1;
constexpr double kHandover = 1e-4;   // to the second-order method
constexpr double kPolishing = 1e-5;  // the softness at which a good packing keeps its shape

// Relaxes at ever lower softness after `from`, and returns the last, which is at most `to`.
double stiffen(const Instance& instance, Balls& balls, double from, double to, const Stop& stop,
               Index steps = kFullEffort.steps) {
  Relaxer relaxer(stop);
  while (from > to && !stop.fired()) {
    from = std::max(from / 4, to);
    relaxer.relax(instance, balls, {.softness = from, .tolerance = 1e-3, .most_steps = steps});
  }
  return from;
}

// A KKT point is preferred to a merely feasible one that beats it by a rounding error.
Solution better_of(Solution a, Solution b) {
  const auto worth = [](const Solution& s) { return s.value * (s.converged ? 1 + 1e-11 : 1); };
  return std::move(worth(b) > worth(a) ? b : a);
}

// Whether most balls already touch something, and none is pressed far into anything.
bool is_tight(const Instance& instance, const Balls& balls) {
  constexpr double kClose = 3e-3;
  Neighbours near;
  near.rebuild(*instance.walls, balls, kClose, 0);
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
        deepest, 1 - instance.walls->distance(balls.dim, wall, balls.center(i)) / balls.radii[i]);
    ++touches[i];
  }
  const auto held =
      std::count_if(touches.begin(), touches.end(), [](int count) { return count > 1; });
  return deepest < 10 * kClose && 2 * held >= balls.size();
}

// Volume has no gradient at radius 0 and next to none near it, so soft balls leave the small ones
// crushed or loose. This inflates them, largest first, where they are or in a better hole.
// Returns whether any grew.
bool regrow(const Instance& instance, Balls& balls, const Stop& stop) {
  if (instance.tied()) return false;
  Random random(0);
  BallIndex index(balls);
  HoleFinder finder(*instance.walls, index);
  Point x(balls.dim);
  bool grew = false;
  for (const Index i : descending_order(balls.radii)) {
    if (stop.fired()) break;
    const double before = std::max(balls.radii[i], 0.0);
    std::copy_n(balls.center(i), balls.dim, x.begin());
    const double guess = std::max(before, 1e-3 * instance.length);
    double radius = finder.inflate(x.data(), guess, instance.upper[i], i);
    const Balls probes = instance.walls->sample(radius < 1e-4 * instance.length ? 4 : 0, random);
    for (Index p = 0; p < probes.size(); ++p) {
      Point y(probes.center(p), probes.center(p) + balls.dim);
      const double found = finder.inflate(y.data(), guess, instance.upper[i], i);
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
bool has_lost_ball(const Instance& instance, const Balls& balls) {
  for (Index i = 0; i < balls.size(); ++i) {
    if (balls.radii[i] < 1e-7 * std::min(instance.length, instance.upper[i])) return true;
  }
  return false;
}

// Moves centres inside and apart, and gives each ball a radius that a relaxation can start from.
Balls untangle(const Instance& instance, Balls balls) {
  const Index k = balls.size();
  for (Index i = 0; i < k; ++i) {
    if (instance.walls->clearance(balls.center(i)) <= 0) {
      instance.walls->pull_inside(balls.center(i), 0.1 * instance.length);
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
  const Balls fresh = instance.walls->sample(static_cast<Index>(repeats.size()), random);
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
  instance.conform(balls);
  return balls;
}

}  // namespace

Solution as_it_is(const Instance& instance, Balls balls) {
  Solution solution{.balls = std::move(balls), .contacts = {}};
  solution.value = instance.make_feasible(solution.balls);
  return solution;
}

Solution harden(const Instance& instance, Balls balls, double softness, const Stop& stop,
                const Effort& effort) {
  if (stop.fired()) return as_it_is(instance, std::move(balls));
  if (newton_work(instance, balls) > effort.newton_work) {
    stiffen(instance, balls, softness, effort.stiffest, stop, effort.steps);
    Solution solution = as_it_is(instance, std::move(balls));
    if (instance.power > 1 && regrow(instance, solution.balls, stop)) {
      return as_it_is(instance, std::move(solution.balls));
    }
    return solution;
  }
  softness = stiffen(instance, balls, softness, kHandover, stop);
  Solution solution = solve_interior_point(instance, balls, softness, stop);
  for (int attempt = 0; attempt < 3 && solution.feasible() && !stop.fired(); ++attempt) {
    balls = solution.balls;
    const bool lopsided = instance.power > 1 || has_lost_ball(instance, balls);
    if (!(lopsided && regrow(instance, balls, stop)) && solution.converged) break;
    softness = stiffen(instance, balls, 2 * kPolishing, kPolishing, stop);
    solution =
        better_of(solve_interior_point(instance, balls, softness, stop), std::move(solution));
  }
  return solution;
}

Solution polish(const Instance& instance, const Balls& balls, const Stop& stop,
                const Effort& effort) {
  Balls relaxed = balls;
  const double softness = stiffen(instance, relaxed, 2 * kPolishing, kPolishing, stop);
  return better_of(harden(instance, std::move(relaxed), softness, stop, effort),
                   as_it_is(instance, balls));
}

Solution refine(const Instance& instance, const Balls& start, const Stop& stop,
                const Effort& effort) {
  Balls balls = untangle(instance, start);
  // Radii that untangling had to cut much belong to no packing worth keeping.
  Balls kept = start;
  for (Index i = 0; i < kept.size(); ++i) {
    if (!(kept.radii[i] <= 1.1 * balls.radii[i] + 1e-9 * instance.length)) kept = balls;
    kept.radii[i] = std::max(kept.radii[i], 0.0);
  }
  if (!has_lost_ball(instance, kept) && is_tight(instance, kept)) {
    Solution solution = polish(instance, kept, stop, effort);
    if (solution.feasible()) return solution;
  }
  const double softness = stiffen(instance, balls, kSoftest, kHandover, stop);
  Solution solution = harden(instance, std::move(balls), softness, stop, effort);
  const Solution given = as_it_is(instance, kept);
  return given.value > solution.value * (1 + 1e-11) ? polish(instance, given.balls, stop, effort)
                                                    : solution;
}

}  // namespace malfatti
