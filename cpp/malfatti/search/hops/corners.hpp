// In high dimension, the best places for balls are the corners of a box.
#pragma once

#include <map>

#include "malfatti/search/hops/explorer.hpp"
#include "malfatti/search/starts/codes.hpp"
#include "malfatti/support/stop.hpp"
#include "malfatti/walls/box.hpp"

namespace malfatti {

// Looks for enough corners that are further apart than the balls of the best packing, and refines
// what it finds. Within a round wall they are the corners of a cube inside it.
class Corners : public Explorer {
 public:
  Corners(const Problem& problem, const Stop& stop);

  static bool suits(const Problem& problem);

  void try_once(Incumbent& best, Random& random) override;

 private:
  void try_group(Incumbent& best, Random& random);
  [[nodiscard]] Point half_sides(double radius) const;
  [[nodiscard]] double axes_apart(double radius) const;
  [[nodiscard]] Balls balls_at(const std::vector<Word>& code, int distance) const;

  const Problem& problem_;
  const Stop& stop_;
  std::vector<Side> sides_;
  std::map<int, Index> most_words_;  // so far, for each distance
};

}  // namespace malfatti
