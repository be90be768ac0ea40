// Small balls would only wedge the large ones apart, so methods for unlike sizes leave them out at
// first, and put them into the holes later.
#pragma once

#include "malfatti/search/workspace.hpp"

namespace malfatti {

// The largest balls of a problem with tied radii.
class LargeBalls {
 public:
  explicit LargeBalls(Workspace& work) : work_(work), ranking_(work.problem.ranking()) {}

  // How many have at least this ratio.
  [[nodiscard]] Index count_above(double ratio) const;

  // So many, at their places in a packing of all, or else at random ones.
  void take(Index count, const Balls* all);

  // Puts the next ones into holes, until there are so many.
  void admit(Index count);

  // With all the others in holes, in the order of the whole problem.
  [[nodiscard]] Balls completed(const Balls& large) const;

  Problem part;  // the largest first, without bounds
  Balls balls;

 private:
  void pose(Index count);
  [[nodiscard]] Balls extended(const Balls& large, Index count) const;

  Workspace& work_;
  std::vector<Index> ranking_;
};

}  // namespace malfatti
