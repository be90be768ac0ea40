// Which variable to split. This affects the speed and nothing else.
#pragma once

#include <vector>

#include "malfatti/proof/tree_problem.hpp"

namespace malfatti::proof {

// Prefers wide intervals of large balls, and variables whose splits have lately led to refutations.
// The latter keeps the tree on the few balls that are in conflict, instead of finding the same
// conflict again for each position of the others.
class Brancher {
 public:
  explicit Brancher(const TreeProblem& problem);

  // Negative if the box is too small to split.
  [[nodiscard]] int choose(const Box& box) const;

  // Records what became of one half of a split.
  void learn(int variable, bool refuted);

 private:
  const TreeProblem& problem_;
  double narrowest_;
  std::vector<double> success_;  // of each variable: a running share of halves that were refuted
};

}  // namespace malfatti::proof
