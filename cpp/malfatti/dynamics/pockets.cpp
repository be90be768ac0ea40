#include "malfatti/dynamics/pockets.hpp"

#include <utility>

#include "malfatti/room/holes.hpp"
#include "malfatti/search/arrangements/resize.hpp"
#include "malfatti/support/abandon.hpp"

namespace malfatti {
namespace {

constexpr int kMostDraws = 200;
constexpr double kLoaded = 1e-3;     // of the largest load, which is a sum of squared overlaps
constexpr double kEvenShare = 0.85;  // of the volume is loaded if no pocket is overfilled
constexpr Index kLoadedPerMoved = 40;
constexpr Index kProbes = 200;
constexpr double kLeastSoftness = 1e-3;  // Stiffer balls settle slowly, and have little to gain.
constexpr int kMostRounds = 60;
constexpr int kMostFailures = 4;  // in a row

// The most loaded first; none if the load is spread evenly.
std::vector<Index> overloaded(const Problem& problem, const Balls& balls) {
  const std::vector<double> loads = stresses(problem, balls);
  std::vector<Index> loaded = descending_order(loads);
  const double least = kLoaded * loads[loaded[0]];
  std::erase_if(loaded, [&](Index i) { return loads[i] <= least; });
  double spare = 0;
  for (const double radius : balls.radii) spare += kEvenShare * std::pow(radius, balls.dim);
  for (const Index i : loaded) spare -= std::pow(balls.radii[i], balls.dim);
  return spare > 0 ? loaded : std::vector<Index>();
}

// Each goes to the hole around the freest of some random places where the walls have room for it.
Balls put_elsewhere(const Walls& walls, Balls balls, const std::vector<Index>& moving,
                    Random& random, const Stop& stop) {
  BallIndex index(balls);
  HoleFinder finder(walls, index);
  for (const Index i : moving) {
    if (stop.fired()) break;
    const double radius = balls.radii[i];
    const Balls probes = walls.sample(kProbes, random);
    std::vector<Index> roomy;
    for (Index p = 0; p < kProbes; ++p) {
      if (walls.clears(probes.center(p), radius)) roomy.push_back(p);
    }
    const Balls hole = finder.around_freest(roomy.empty() ? probes : probes.select(roomy), radius);
    balls.set(i, hole.center(0), radius);
    index.add(hole.center(0), radius);
  }
  return balls;
}

}  // namespace

void leave_narrows(const Walls& walls, Balls& balls, Random& random) {
  Point x(balls.dim);
  for (Index i = 0; i < balls.size(); ++i) {
    Abandonable::poll();
    const double radius = balls.radii[i];
    // A ball that merely crosses a wall finds room within its radius, and is left to be pushed
    // there.
    for (int draw = 0; draw < kMostDraws && !walls.clears(balls.center(i), radius); ++draw) {
      x.assign(balls.center(i), balls.center(i + 1));
      if (walls.step_inside(x.data(), radius) &&
          distance(balls.dim, x.data(), balls.center(i)) < 2 * radius)
        break;
      balls.set(i, walls.sample(1, random).center(0), radius);
    }
  }
}

Relaxed descend_among_pockets(const Problem& problem, Balls& balls, const RelaxOptions& options,
                              Random& random, const Stop& stop) {
  Relaxer relaxer(stop);
  Relaxed relaxed = relaxer.descend(problem, balls, options);
  if (problem.walls->convex() || options.softness < kLeastSoftness) return relaxed;
  for (int round = 0, failures = 0; round < kMostRounds && failures < kMostFailures; ++round) {
    if (relaxed.enough || stop.fired()) break;
    std::vector<Index> loaded = overloaded(problem, balls);
    if (loaded.empty()) break;
    loaded.resize(1 + loaded.size() / kLoadedPerMoved / (1 + failures * failures));
    Balls moved = put_elsewhere(*problem.walls, balls, loaded, random, stop);
    RelaxOptions trial = options;
    if (options.grows) trial.needed = relaxed.merit;
    const Relaxed again = relaxer.descend(problem, moved, trial);
    const bool gained = again.enough || again.merit > relaxed.merit;
    failures = gained ? 0 : failures + 1;
    if (!gained) continue;
    balls = std::move(moved);
    relaxed = again;
  }
  return relaxed;
}

}  // namespace malfatti
