#include "malfatti/search/moves/movable.hpp"

#include "malfatti/search/arrangements/resize.hpp"

namespace malfatti {

Index Movable::misfit_ball() const {
  const Index rank = random.few(count / 3 + 1) - 1;
  if (!problem.tied()) return largest_first()[count - 1 - rank];
  std::vector<double> loads = stresses(problem, balls);
  loads.resize(count);
  return descending_order(loads)[rank];
}

std::vector<Index> Movable::largest_first() const {
  return descending_order({balls.radii.begin(), balls.radii.begin() + count});
}

}  // namespace malfatti
