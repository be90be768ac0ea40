// A start for balls of given, unlike sizes: slow cooling from a liquid, with swaps.
#pragma once

#include "malfatti/local/soft/anneal.hpp"
#include "malfatti/local/soft/relax.hpp"
#include "malfatti/problem/solution.hpp"

namespace malfatti {

// Small balls would only wedge the large ones apart, so they stay out at first. They go into the
// holes in stages, while the packing is still warm enough to make room.
class Cooling {
 public:
  Cooling(const Problem& problem, const Stop& stop);

  // Whether the problem has balls of given, unlike sizes.
  static bool suits(const Problem& problem);

  // Starts afresh, or from an `earlier` packing partly melted. Coolings get longer, so that a
  // search keeps gaining with time.
  void begin(const Balls* earlier, Random& random);

  [[nodiscard]] bool running() const { return leg_ > 0; }

  // Goes one leg further. Returns true at the end.
  bool advance(Random& random);

  // All balls, in the problem's order, loosely settled.
  Balls finish(Random& random);

 private:
  [[nodiscard]] Index taking_part(double progress) const;
  [[nodiscard]] double paced_leg() const;
  void admit(Index count, Random& random);

  const Problem& problem_;
  const Stop& stop_;
  std::vector<Index> ranking_;
  double typical_ratio_ = 0;
  double crowding_ = 0;  // from 0 for few balls to 1 for many
  Range softness_{};
  Annealer annealer_;
  Relaxer relaxer_;
  Problem part_;  // the balls that take part, largest first, without bounds
  Balls balls_;
  double longest_ = 0;  // in legs, so far
  double heat_ = 1;
  double cutoff_ = 1;
  bool may_lengthen_ = false;
  double leg_seconds_ = 0;
  double finish_seconds_ = 0;
  double most_finish_seconds_ = 0;
  double first_ = 0;  // progress runs from 0 when hottest to 1
  double progress_ = 0;
  double leg_ = 0;
};

}  // namespace malfatti
