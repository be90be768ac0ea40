// The starts from which one walk chooses.
#pragma once

#include "malfatti/problem/solution.hpp"
#include "malfatti/walls/symmetries.hpp"

namespace malfatti {

// They are all of one kind, or else the kind that settles soonest would always be chosen.
class Opening {
 public:
  Opening(const Problem& problem, const Group& symmetries)
      : problem_(problem), symmetries_(symmetries) {}

  void begin(Random& random);

  [[nodiscard]] bool running() const { return starts_left_ > 0; }

  // Its balls are about as large as those of `best`.
  Balls next(const Solution& best, Random& random);

 private:
  const Problem& problem_;
  const Group& symmetries_;
  Index starts_left_ = 0;
  bool two_grains_ = false;
  Group imposed_;  // the symmetry of the starts, if they have one
};

}  // namespace malfatti
