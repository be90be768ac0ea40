// The operator "hard_hops": basin hopping with balls that are all but hard.
//
// One pattern of equal balls has many optima, whose rows buckle this way or that. They differ by
// less than soft balls can tell.
#pragma once

#include <optional>

#include "malfatti/search/strategies/chain.hpp"
#include "malfatti/search/strategies/explorer.hpp"

namespace malfatti {

class HardHops {
 public:
  explicit HardHops(Workspace& work) : work_(work) {}

  // They are dear among many balls, so each other trial earns only a part of one.
  void earn();

  // Begins at a walk's peak, if that is near the best packing and hops have been earned.
  bool begin(const Optimum& peak);

  [[nodiscard]] bool running() const { return chain_.running(); }

  // Hardens what may beat the best packing, offers it and returns it.
  std::optional<Solution> hop();

 private:
  double disturb(Balls& balls);

  Workspace& work_;
  double earned_ = -12;  // the pattern must be found first
  Chain chain_;
  Balls balls_;
  bool soft_ = false;  // until the first hop has stiffened them
};

}  // namespace malfatti
