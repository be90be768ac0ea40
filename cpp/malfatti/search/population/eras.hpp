// The operator "restart": a walk begins at the peak of an earlier one.
//
// Crossover with the best packing makes a population converge early, so it is emptied when it stops
// improving. The time between two such resets is an era. A second archive keeps the peaks of all
// eras, and some walks use that one.
#pragma once

#include "malfatti/search/population/archive.hpp"

namespace malfatti {

class Eras {
 public:
  Eras(const Problem& problem, const Group& symmetries)
      : problem_(problem), all_(symmetries), present_(symmetries) {}

  // Chooses the archive of the next walk. Returns the peak that it is to restart from, if any.
  const Balls* begin_walk(Random& random);

  // Takes that walk's peak, once.
  void end_walk(const Balls& peak, double value, double same);

  [[nodiscard]] const Archive& archive() const { return in_era_ ? present_ : all_; }

 private:
  const Problem& problem_;
  Archive all_;
  Archive present_;
  bool in_era_ = false;      // whether the walk uses the present era's archive
  double top_ = -kInfinity;  // of that era
  Index walks_ = 0;
  double patience_ = 0;
  double walks_left_ = 0;
};

}  // namespace malfatti
