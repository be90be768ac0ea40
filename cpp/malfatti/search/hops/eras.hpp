// What one explorer remembers of its earlier walks.
//
// Grafts soon turn every walk into a copy of the best pattern in the archive, however it began, and
// better patterns that are harder to come by then never ripen. So most walks know only the peaks of
// the present era, which ends when those stop gaining. The others know the peaks of all eras.
#pragma once

#include "malfatti/search/hops/archive.hpp"

namespace malfatti {

class Eras {
 public:
  Eras(const Problem& problem, const Group& symmetries)
      : problem_(problem), all_(symmetries), present_(symmetries) {}

  // Decides what the next walk knows. Returns the peak that it goes back to, if any.
  const Balls* begin_walk(Random& random);

  // Takes the walk's peak. The next walk knows all eras, unless begin_walk says otherwise.
  void end_walk(const Balls& peak, double value, double same);

  [[nodiscard]] Archive& known() { return confined_ ? present_ : all_; }

 private:
  const Problem& problem_;
  Archive all_;
  Archive present_;
  bool confined_ = false;    // to the present era
  double top_ = -kInfinity;  // of that era
  Index walks_ = 0;
  double patience_ = 0;
  double walks_left_ = 0;
};

}  // namespace malfatti
