// Hops for a few balls of given, unlike sizes.
//
// The large balls decide the value, and the small ones rattle in their holes. So the hops leave the
// small ones out, and mostly exchange two of nearly one size, which settles in a few steps.
#pragma once

#include <optional>
#include <unordered_set>

#include "malfatti/local/soft/relax.hpp"
#include "malfatti/problem/solution.hpp"
#include "malfatti/search/operators.hpp"

namespace malfatti {

class SwapHops {
 public:
  SwapHops(const Problem& problem, OperatorSet operators, const Stop& stop, Relaxer& relaxer);

  // After a cooling, they may begin from its end or from the best packing, or not at all.
  void follow(const Balls& cooled, const Solution& best, Random& random);

  // Until hops have gained nothing for a while.
  [[nodiscard]] bool running() const { return hops_left_ > 0; }

  // Makes some hops. If the large balls come to a new place that may beat `best`, returns all.
  std::optional<Balls> advance(double best, Random& random);

 private:
  void begin(const Balls& balls, double finer, Random& random);
  bool hop(Random& random);
  std::optional<Balls> completed(double needed, Random& random);

  const Problem& problem_;
  OperatorSet operators_;
  const Stop& stop_;
  Relaxer& relaxer_;
  Problem part_;  // the large balls, largest first
  Balls balls_;
  Relaxed relaxed_;
  double share_ = 1;  // of the value, that falls to them
  double softness_ = 0;
  double scale_ = 0;  // of differences in value
  double threshold_ = 0;
  double peak_ = 0;
  Index hops_left_ = 0;
  std::unordered_set<std::int64_t> seen_;
};

}  // namespace malfatti
