// The operator "swap_hops": basin hopping for a few balls of given, unlike sizes.
//
// The large balls decide the value, and the small ones rattle in their holes. So the hops leave the
// small ones out, and mostly exchange two of nearly one size, which settles in a few steps.
#pragma once

#include <optional>

#include "malfatti/search/starts/large_balls.hpp"
#include "malfatti/search/strategies/chain.hpp"

namespace malfatti {

class SwapHops {
 public:
  explicit SwapHops(Workspace& work) : work_(work), large_(work) {}

  // After a cooling, they may begin from its end or from the best packing, or not at all.
  void follow(const Balls& cooled);

  [[nodiscard]] bool running() const { return chain_.running(); }

  // Makes some hops. If the large balls come to a new place that may beat the best, returns all.
  std::optional<Balls> advance();

 private:
  void begin(const Balls& balls, double finer);
  bool hop();

  Workspace& work_;
  LargeBalls large_;
  Chain chain_;
  Relaxed relaxed_;
  double share_ = 1;  // of the value, that falls to the large balls
  double softness_ = 0;
  double scale_ = 0;  // of differences in value
};

}  // namespace malfatti
