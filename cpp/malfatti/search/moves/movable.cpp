#include "malfatti/search/moves/movable.hpp"

#include "malfatti/search/arrangements/resize.hpp"

namespace malfatti {

Index Movable::misfit_ball() const {
  const Index rank = random.few(balls.size() / 3 + 1) - 1;
  if (!problem.tied()) return descending_order(balls.radii)[balls.size() - 1 - rank];
  return descending_order(stresses(problem, balls))[rank];
}

}  // namespace malfatti
