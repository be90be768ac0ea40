// One line of a search, advanced a batch of trials at a time.
#pragma once

#include <memory>
#include <utility>

#include "malfatti/problem/problem.hpp"
#include "malfatti/problem/solution.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

// Soft balls that may turn out better than the best packing.
struct Contender {
  Balls balls;
  double softness = 0;
  double forecast = -kInfinity;
};

class Explorer {
 public:
  Explorer() = default;
  Explorer(const Explorer&) = delete;
  Explorer& operator=(const Explorer&) = delete;
  virtual ~Explorer() = default;

  // Makes one trial. If that finds a packing better than `best`, it replaces it.
  virtual void try_once(std::shared_ptr<const Solution>& best, Random& random) = 0;

  // What it has left for the last polish.
  [[nodiscard]] virtual Contender contender() const { return {}; }
};

inline void keep_better(std::shared_ptr<const Solution>& best, Solution found) {
  if (found.beats(*best)) best = std::make_shared<Solution>(std::move(found));
}

}  // namespace malfatti
