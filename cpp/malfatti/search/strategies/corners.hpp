// The operator "code": in high dimension, the best places for balls are the corners of a box.
#pragma once

#include <map>

#include "malfatti/search/arrangements/codes.hpp"
#include "malfatti/search/strategies/explorer.hpp"
#include "malfatti/walls/box.hpp"

namespace malfatti {

// Looks for enough corners that are further apart than the balls of the best packing, and refines
// what it finds. Within a round wall they are the corners of a cube inside it.
class Corners : public Explorer {
 public:
  explicit Corners(Workspace& work);

  void trial() override;

 private:
  bool try_group();
  [[nodiscard]] Point half_sides(double radius) const;
  [[nodiscard]] double axes_apart(double radius) const;
  [[nodiscard]] Balls balls_at(const std::vector<Word>& code, int distance) const;

  Workspace& work_;
  const Problem& problem_;
  std::vector<Side> sides_;
  std::map<int, Index> most_words_;  // so far, for each distance
};

}  // namespace malfatti
