// Narrowing a box by all constraints at once, through a Lagrangian bound.
//
// Within a box the objective lies below its secants and each distance below a plane, with errors
// that fall as the square of the width. Any non-negative multipliers on these linear rows bound
// the value, so they need not be optimal: a few relaxation sweeps improve those of the parent box.
#pragma once

#include <vector>

#include "malfatti/proof/question.hpp"

namespace malfatti::proof {

// A box, and where the sweeps left off in the box that it was cut from.
struct Node {
  struct Multiplier {
    int constraint;
    double value;
  };

  Box box;
  std::vector<double> point;
  std::vector<Multiplier> multipliers;  // the positive ones, by constraint
};

class Relaxation {
 public:
  explicit Relaxation(const Question& question);

  // Returns false if no point of the box reaches the target.
  bool tighten(Node& node);

  // For each variable, how much of the last bound is owed to the width of its interval.
  [[nodiscard]] const std::vector<double>& blame() const { return blame_; }

 private:
  // The variables are rescaled to x in [-1, 1]. A row says that the sum of its terms is <= level.
  struct Term {
    int variable;
    double slope;
  };
  struct Row {
    int constraint;
    int begin;
    int end;
    double level;
    double step;
    double multiplier;
    double excess;
  };

  void linearise_objective(const Box& box);
  void add_walls();
  void add_pairs();
  void add_order();
  double plane_above_distance();
  void add_term(int variable, double slope);
  void close_row(double level, double excess = 0);
  void resume(const Node& node);
  void sweep(double stiffness);
  [[nodiscard]] double surplus();
  void narrow(Box& box, double surplus) const;
  void record(Node& node);

  const Question& question_;
  double slack_;
  std::vector<double> middle_;
  std::vector<double> half_;
  std::vector<double> gain_;     // the slopes of the objective
  std::vector<double> reduced_;  // the slopes of the Lagrangian
  std::vector<double> x_;
  std::vector<double> free_;
  std::vector<double> blame_;
  std::vector<double> offset_;  // of one centre from another: middle, half width, slope of plane
  std::vector<double> spread_;
  std::vector<double> plane_;
  std::vector<Term> terms_;
  std::vector<Row> rows_;
  double base_ = 0;  // the objective's secants at x = 0, less the target
  double row_shift_ = 0;
  int constraint_ = 0;
};

}  // namespace malfatti::proof
