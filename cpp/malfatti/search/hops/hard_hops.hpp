// Hops among the optima of hard balls.
//
// One pattern of tied radii has many: rows buckle this way or that, and a vacancy can sit in many
// places. They differ by less than soft balls can tell.
#pragma once

#include <memory>

#include "malfatti/local/soft/relax.hpp"
#include "malfatti/problem/solution.hpp"

namespace malfatti {

class HardHops {
 public:
  HardHops(const Problem& problem, const Stop& stop);

  void begin(const Solution& from, Random& random);

  // Until hops have gained nothing for a while.
  [[nodiscard]] bool running() const { return hops_left_ > 0; }

  // Returns the packing that the hops have come to.
  const Solution& hop(Random& random);

 private:
  double disturb(Balls& balls, Random& random) const;

  const Problem& problem_;
  const Stop& stop_;
  Relaxer relaxer_;
  Solution current_;
  double peak_ = 0;
  double threshold_ = 0;
  Index hops_left_ = 0;
};

}  // namespace malfatti
