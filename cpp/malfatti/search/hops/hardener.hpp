// Decides which optima of soft balls are worth the interior-point method.
#pragma once

#include <optional>

#include "malfatti/local/soft/relax.hpp"
#include "malfatti/problem/solution.hpp"
#include "malfatti/search/hops/explorer.hpp"

namespace malfatti {

// Among hundreds of balls it costs as much as many hops, and most gains are soon overtaken. So
// after each use it rests, and only the best contender of that time is hardened.
class Hardener {
 public:
  // It borrows a relaxer, whose work space is large among many balls.
  Hardener(const Problem& problem, const Stop& stop, Relaxer& relaxer)
      : problem_(problem), stop_(stop), relaxer_(relaxer) {}

  // Stiffens the balls step by step, for as long as they may beat `best` and the contender.
  void consider(Balls balls, double softness, double forecast, Operator source, double best);

  // To be called once for each trial. Hardens the contender if it is due.
  std::optional<std::pair<Solution, Operator>> finish_due(double best);

  // The best optimum that has not been taken to a KKT point.
  [[nodiscard]] const Contender& contender() const { return contender_; }

 private:
  [[nodiscard]] bool may_rest() const;

  const Problem& problem_;
  const Stop& stop_;
  Relaxer& relaxer_;
  Contender contender_;
  bool waiting_ = false;
  Index rest_ = 0;  // in trials
};

}  // namespace malfatti
