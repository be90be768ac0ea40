// One line of a search, advanced a batch of trials at a time.
#pragma once

#include <memory>
#include <utility>

#include "malfatti/problem/problem.hpp"
#include "malfatti/problem/solution.hpp"
#include "malfatti/search/statistics.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

// Soft balls that may turn out better than the best packing.
struct Contender {
  Balls balls;
  double softness = 0;
  double forecast = -kInfinity;
  Operator source = Operator::kHardening;
};

// The best packing known, and the operator that led to it.
struct Incumbent {
  std::shared_ptr<const Solution> solution;
  Operator source = Operator::kFirstPacking;

  const Solution& operator*() const { return *solution; }
  const Solution* operator->() const { return solution.get(); }

  void offer(Solution found, Operator finder) {
    if (found.beats(*solution)) *this = {std::make_shared<Solution>(std::move(found)), finder};
  }
};

class Explorer {
 public:
  Explorer() = default;
  Explorer(const Explorer&) = delete;
  Explorer& operator=(const Explorer&) = delete;
  virtual ~Explorer() = default;

  // Makes one trial. If that finds a packing better than `best`, it replaces it.
  virtual void try_once(Incumbent& best, Random& random) = 0;

  // What it has left for the last polish.
  [[nodiscard]] virtual Contender contender() const { return {}; }

  // What it has counted since the last time that it was asked.
  Statistics take_statistics() { return std::exchange(statistics_, {}); }

 protected:
  Statistics statistics_;
};

}  // namespace malfatti
