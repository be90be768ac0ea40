#include "malfatti/search/starts/lattice_start.hpp"

#include <utility>

#include "malfatti/search/arrangements/lattice.hpp"
#include "malfatti/search/arrangements/resize.hpp"
#include "malfatti/search/arrangements/rows.hpp"
#include "malfatti/search/starts/random_start.hpp"

namespace malfatti {

Balls lattice_start(Workspace& work) {
  constexpr Range kJitter{0.01, 0.3};  // in radii, to break the symmetry
  constexpr Range kTieBreak{0.99, 1};
  const Problem& problem = work.problem;
  Random& random = work.random;
  // A best packing whose balls are far smaller than they could be is no guide to their size.
  const double mean = work.best->balls.mean_radius();
  const double radius = mean > problem.length / 2 ? mean : problem.length;
  Balls balls = fit_lattice(*problem.walls, problem.size(), radius, random);
  if (balls.size() == 0) return random_start(problem, random);
  // The smallest balls will leave: in half of the starts any, and else those next to a wall.
  const bool anywhere = random.chance(0.5);
  const double jitter = random.log_uniform(kJitter);
  for (Index i = 0; i < balls.size(); ++i) {
    double& own = balls.radii[i];
    if (!anywhere) own = std::min(own, 0.9 * problem.walls->clearance(balls.center(i), 2 * own));
    own *= random.uniform(kTieBreak);
    for (int d = 0; d < balls.dim; ++d) balls.center(i)[d] += jitter * own * random.normal();
  }
  return resized(problem, std::move(balls), random);
}

Balls plain_start(const Problem& problem, Random& random) {
  Balls balls(problem.dim());
  if (problem.size() >= kFewestInRows) balls = best_rows(*problem.walls, problem.size());
  if (balls.size() == 0)
    balls = fill_with_lattice(*problem.walls, problem.size(), problem.length, random);
  if (balls.size() == 0) return random_start(problem, random);
  return resized(problem, std::move(balls), random);
}

}  // namespace malfatti
