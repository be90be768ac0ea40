// The starts from which one walk chooses.
#pragma once

#include "malfatti/problem/solution.hpp"
#include "malfatti/search/operators.hpp"
#include "malfatti/support/stop.hpp"
#include "malfatti/walls/symmetries.hpp"

namespace malfatti {

// They are all of one kind, or else the kind that settles soonest would always be chosen.
class Opening {
 public:
  Opening(const Problem& problem, const Group& symmetries, OperatorSet operators, const Stop& stop);

  void begin(Random& random);

  [[nodiscard]] bool running() const { return starts_left_ > 0; }

  // Its balls are about as large as those of `best`.
  std::pair<Balls, Operator> next(const Solution& best, Random& random);

 private:
  const Problem& problem_;
  const Group& symmetries_;
  OperatorSet operators_;
  const Stop& stop_;
  double trust_in_fusion_;
  Index starts_left_ = 0;
  bool fused_ = false;
  bool two_grains_ = false;
  Group imposed_;  // the symmetry of the starts, if they have one
};

}  // namespace malfatti
