// The operators "cooling" and "reheating": simulated annealing of balls of given, unlike sizes, by
// molecular dynamics with swaps of radii.
//
// The small balls go into the holes in stages, while the packing is still warm enough to make room.
#pragma once

#include "malfatti/search/starts/large_balls.hpp"

namespace malfatti {

// The trials of the longest cooling. Few balls do best with many short ones, and many with few
// long.
double longest_cooling(const Problem& problem);

class Cooling {
 public:
  // It gets this share of the workspace's trials.
  Cooling(Workspace& work, double share);

  // Starts from a liquid, or from an `earlier` packing that is partly melted. Each cooling is
  // longer than the last, and they are paced so that the last one ends with the budget.
  void begin(const Balls* earlier);

  // Goes one leg further, which is one trial. Returns true at the end.
  bool advance();

  // All balls, in the problem's order, loosely settled.
  Balls finish();

 private:
  [[nodiscard]] Index taking_part(double progress) const;

  [[nodiscard]] double paced_leg() const;

  Workspace& work_;
  double share_;
  LargeBalls large_;
  double typical_ratio_ = 0;
  double crowding_;  // from 0 for few balls to 1 for many
  Range softness_;
  double longest_ = 0;  // in legs, so far
  double leg_seconds_ = 0;
  double leg_ended_ = 0;

  // Of the present cooling. Progress runs from 0, when it is hottest, to 1.
  double heat_ = 1;
  double cutoff_ = 1;
  double first_ = 0;
  double progress_ = 0;
  double leg_ = 0;
  double finish_seconds_ = 0;
  double most_finish_seconds_ = 0;
};

}  // namespace malfatti
