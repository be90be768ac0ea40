// Hops among the optima of hard balls.
//
// One pattern of tied radii has many: rows buckle this way or that, and a vacancy can sit in many
// places. They differ by less than soft balls can tell.
#pragma once

#include <optional>
#include <unordered_set>

#include "malfatti/local/soft/relax.hpp"
#include "malfatti/problem/solution.hpp"
#include "malfatti/search/operators.hpp"

namespace malfatti {

class HardHops {
 public:
  HardHops(const Problem& problem, OperatorSet operators, const Stop& stop, Relaxer& relaxer);

  // The value is -infinity if the balls are still soft.
  void begin(const Balls& balls, double value, Random& random);

  // Until hops have gained nothing for a while.
  [[nodiscard]] bool running() const { return hops_left_ > 0; }

  // Hardens what may beat `best`, and returns it. The rest is judged by very stiff balls.
  std::optional<Solution> hop(double best, Random& random);

 private:
  double disturb(Balls& balls, Random& random) const;
  std::optional<Relaxed> stiffen(Balls& balls, double softness, double needed);

  const Problem& problem_;
  OperatorSet operators_;
  const Stop& stop_;
  Relaxer& relaxer_;
  Balls balls_;
  double value_ = 0;
  double peak_ = 0;
  double threshold_ = 0;
  Index patience_ = 0;
  Index hops_left_ = 0;
  std::unordered_set<std::int64_t> hardened_;  // merits, in grains
};

}  // namespace malfatti
