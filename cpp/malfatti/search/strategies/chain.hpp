// Metropolis's rule with a patience: what every kind of basin hopping here has in common.
#pragma once

#include <unordered_set>

#include "malfatti/geometry/balls.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

class Chain {
 public:
  // One that has ended.
  Chain() = default;

  // `threshold` is the mean loss that it accepts. Merits within `same` count as equal. It ends
  // after `patience` hops without a new peak.
  Chain(double threshold, double same, Index patience)
      : threshold_(threshold), same_(same), patience_(patience), hops_left_(patience) {}

  [[nodiscard]] bool running() const { return hops_left_ > 0; }

  // A new one for balls that are stiffer by this factor.
  [[nodiscard]] Chain finer(double factor) const {
    return {threshold_ / factor, same_ / factor, patience_};
  }

  // Begins a hop that costs as much as so many plain ones. Returns the merit that it must reach.
  double propose(Random& random, Index cost = 1) {
    hops_left_ -= cost;
    return merit_ - random.exponential(threshold_) - same_;
  }

  void accept(double merit) {
    if (merit > peak_ + same_) hops_left_ = patience_;
    peak_ = std::max(peak_, merit);
    merit_ = merit;
  }

  // With all its patience, after its merits have been lowered.
  void restart(double merit, double peak) {
    merit_ = merit;
    peak_ = peak;
    hops_left_ = patience_;
  }

  // Whether no earlier call had this merit, to within `grain`. The memory ends with the chain,
  // since the next one has another softness, and so other merits.
  bool is_new(double merit, double grain) {
    return seen_.insert(std::llround(merit / grain)).second;
  }

 private:
  double threshold_ = 0;
  double same_ = 0;
  Index patience_ = 0;
  Index hops_left_ = 0;
  double merit_ = -kInfinity;
  double peak_ = -kInfinity;
  std::unordered_set<std::int64_t> seen_;
};

}  // namespace malfatti
