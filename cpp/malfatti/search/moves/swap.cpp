#include "malfatti/search/moves/swap.hpp"

#include <utility>

namespace malfatti {

bool swap_within(const Movable& movable, Index furthest) {
  const auto& [problem, balls, random] = movable;
  const Index count = balls.size();
  const std::vector<Index> order = descending_order(balls.radii);
  // Where each run of like balls begins in that order. Swapping within one would change nothing.
  std::vector<Index> runs{0};
  for (Index rank = 1; rank < count; ++rank) {
    if (!problem.alike(order[rank - 1], order[rank])) runs.push_back(rank);
  }
  const Index kinds = std::ssize(runs);
  if (kinds < 2) return false;
  runs.push_back(count);
  const Index apart = random.few(std::min(kinds - 1, furthest));
  const Index first = random.below(kinds - apart);
  const Index second = first + apart;
  const Index i = order[runs[first] + random.below(runs[first + 1] - runs[first])];
  const Index j = order[runs[second] + random.below(runs[second + 1] - runs[second])];
  std::swap_ranges(balls.center(i), balls.center(i + 1), balls.center(j));
  if (!problem.tied()) std::swap(balls.radii[i], balls.radii[j]);
  return true;
}

}  // namespace malfatti
