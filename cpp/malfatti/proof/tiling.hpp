// Tiles too small for two centres of equal balls. They are made in proof/tiles.py.
#pragma once

#include <utility>
#include <vector>

#include "malfatti/proof/tree_problem.hpp"

namespace malfatti::proof {

// For each ball, the first and the last tile that it may be in.
using Choices = std::vector<std::pair<int, int>>;

// If any packing reaches the target, then one does that has its centres in ascending tiles, with
// that of ball i among choices[i].
struct Tiling {
  std::vector<Box> tiles;
  Choices choices;
  std::vector<std::vector<int>> images;  // of each tile under each symmetry, or -1 for none

  [[nodiscard]] Box hull() const {
    Box all = tiles.front();
    for (const Box& tile : tiles) {
      for (std::size_t a = 0; a < all.size(); ++a) all[a] = proof::hull(all[a], tile[a]);
    }
    return all;
  }
};

// Makes it a problem of equal balls with one centre in each of these boxes, in no other order.
inline void confine(TreeProblem& problem, const std::vector<Box>& boxes) {
  problem.order.clear();
  problem.ratios.assign(boxes.size(), 1);
  problem.lower.erase(problem.lower.begin(), problem.lower.end() - 1);
  problem.upper.erase(problem.upper.begin(), problem.upper.end() - 1);
  for (const Box& box : boxes) {
    for (const auto& [low, high] : box) {
      problem.lower.insert(problem.lower.end() - 1, low);
      problem.upper.insert(problem.upper.end() - 1, high);
    }
  }
}

}  // namespace malfatti::proof
