#include "malfatti/search/moves/relocate.hpp"

#include "malfatti/room/holes.hpp"

namespace malfatti {

void relocate(const Movable& movable) {
  constexpr Range kProbes{8, 600};  // more find a larger hole, and fewer another
  constexpr double kMisfitChance = 0.75;
  const auto& [problem, balls, random] = movable;
  const Index count = balls.size();
  const Index ball = random.chance(kMisfitChance) ? movable.misfit_ball() : random.below(count);
  const auto probes = std::min(static_cast<Index>(random.log_uniform(kProbes)), 6 * count);
  const Balls points = problem.walls->sample(probes, random);
  const BallIndex index(balls, problem.periods());
  const Balls hole = HoleFinder(*problem.walls, index).around_freest(points, problem.length);
  balls.set(ball, hole.center(0), problem.tied() ? balls.radii[ball] : hole.radii[0]);
}

}  // namespace malfatti
