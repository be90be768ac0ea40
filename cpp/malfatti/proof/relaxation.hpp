// Narrowing a box by all constraints at once, through a Lagrangian bound.
//
// Within a box the objective lies below its secants and each distance below a plane, with errors
// that fall as the square of the width. Any non-negative multipliers on these linear rows bound
// the value, so they need not be optimal: a few relaxation sweeps improve those of the parent box.
#pragma once

#include <vector>

#include "malfatti/proof/node.hpp"
#include "malfatti/proof/tree_problem.hpp"

namespace malfatti::proof {

class Relaxation {
 public:
  explicit Relaxation(const TreeProblem& problem);

  // Returns false if no point of the box reaches the target.
  bool tighten(Node& node);

 private:
  // The variables are rescaled to x in [-1, 1]. A row says that the sum of its terms is <= level.
  // Constraints that the whole box keeps get no row.
  struct Term {
    int variable;
    double slope;
  };
  struct Row {
    int constraint;
    int begin;
    int end;
    double level;
    double squared;  // the sum of the squares of the slopes
    double multiplier;
  };

  void linearise_objective(const Box& box);
  template <class Dim>
  void add_walls(Dim dim);
  void add_rounds();
  void add_obstacles();
  template <class Dim>
  void add_pairs(Dim dim);
  void add_order();
  template <class Dim>
  double plane_above_distance(Dim dim);
  Row& open_row(double level);
  void add_term(Row& row, int variable, double slope);
  void resume(const Node& node);
  void sweep(double stiffness);
  [[nodiscard]] double surplus();
  void narrow(Box& box, double surplus) const;
  void record(Node& node);

  const TreeProblem& problem_;
  double slack_;
  std::vector<double> middle_;
  std::vector<double> half_;
  std::vector<double> gain_;     // the slopes of the objective
  std::vector<double> reduced_;  // the slopes of the Lagrangian
  std::vector<double> x_;
  std::vector<double> free_;
  std::vector<double> offset_;  // of one centre from another: middle, half width, slope of plane
  std::vector<double> spread_;
  std::vector<double> plane_;
  std::vector<Term> terms_;
  std::vector<Row> rows_;
  double base_ = 0;  // the objective's secants at x = 0, less the target
  int constraint_ = 0;
};

}  // namespace malfatti::proof
