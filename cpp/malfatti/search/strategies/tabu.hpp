// The operator "tabu": small groups of balls that are known to hold a packing back are penalised.
//
// Tied radii are limited by the tightest spot, and in a winding container that may be a handful of
// balls wedged in a corner. Soft balls hardly feel it, so a walk would come back to it for ever.
// But no packing with the same balls in the same places is better than the one they were found in.
#pragma once

#include "malfatti/search/strategies/explorer.hpp"

namespace malfatti {

class Tabu {
 public:
  explicit Tabu(const Problem& problem) : problem_(problem) {}

  // Remembers the balls that carry force in a KKT point, if they are few. Returns whether it did.
  bool learn(const Solution& solution);

  // Marks an optimum that has one of the groups, and lowers its merit.
  void penalise(Optimum& optimum) const;

 private:
  [[nodiscard]] bool found_in(const Balls& balls) const;

  const Problem& problem_;
  std::vector<Balls> groups_;
};

}  // namespace malfatti
