// Narrowing a box by one constraint at a time.
#pragma once

#include <vector>

#include "malfatti/proof/tree_problem.hpp"

namespace malfatti::proof {

// Each rule removes only points that break a constraint or fall short of the target, and returns
// false if none is left.
class Tightener {
 public:
  explicit Tightener(const TreeProblem& problem);

  // Applies all rules for as long as they make headway.
  bool tighten(Box& box);

  // Applies once the rules that need no centres.
  bool tighten_sizes(Box& box) {
    return by_order(box) && by_target(box) && by_order(box) && by_prefix_caps(box);
  }

 private:
  bool by_order(Box& box) const;
  bool by_target(Box& box);
  bool by_prefix_caps(Box& box);
  template <class Dim>
  bool by_walls(Box& box, Dim dim) const;
  bool by_rounds(Box& box) const;
  bool by_obstacles(Box& box) const;
  template <class Dim>
  bool by_pairs(Box& box, Dim dim) const;

  [[nodiscard]] double root(double value) const;

  const TreeProblem& problem_;
  double slack_;
  double value_slack_ = 0;
  std::vector<char> follows_;  // whether size j is known to be at most size j - 1
  std::vector<double> terms_;
  std::vector<double> tails_;
  std::vector<double> widths_;
};

}  // namespace malfatti::proof
