#include "malfatti/search/starts/large_balls.hpp"

#include "malfatti/search/arrangements/greedy.hpp"
#include "malfatti/search/starts/random_start.hpp"

namespace malfatti {

Index LargeBalls::count_above(double ratio) const {
  const auto large = [&](Index ball) { return work_.problem.ratios[ball] >= ratio; };
  return std::partition_point(ranking_.begin(), ranking_.end(), large) - ranking_.begin();
}

void LargeBalls::take(Index count, const Balls* all) {
  pose(count);
  balls = all != nullptr ? all->select({ranking_.begin(), ranking_.begin() + count})
                         : random_start(part, work_.random);
}

void LargeBalls::admit(Index count) {
  if (count <= balls.size()) return;
  balls = extended(balls, count);
  pose(count);
}

Balls LargeBalls::completed(const Balls& large) const {
  return work_.problem.occupy(extended(large, work_.problem.size()));
}

void LargeBalls::pose(Index count) {
  part = work_.problem.select({ranking_.begin(), ranking_.begin() + count});
  std::fill(part.lower.begin(), part.lower.end(), -kInfinity);
  std::fill(part.upper.begin(), part.upper.end(), kInfinity);
}

Balls LargeBalls::extended(const Balls& large, Index count) const {
  const Problem& problem = work_.problem;
  const std::vector<double> all = problem.tied_radii(large.radii[0] - problem.pad);
  std::vector<double> radii;
  for (Index rank = large.size(); rank < count; ++rank) radii.push_back(all[ranking_[rank]]);
  return put_into_holes(*problem.walls, large, radii, work_.random, work_.stop);
}

}  // namespace malfatti
