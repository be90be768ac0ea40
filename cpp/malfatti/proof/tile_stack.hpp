// Equal balls put into tiles one at a time, with the room that they leave each other at each step.
#pragma once

#include <algorithm>
#include <vector>

#include "malfatti/proof/active_regions.hpp"
#include "malfatti/proof/node.hpp"
#include "malfatti/proof/tightener.hpp"
#include "malfatti/proof/tiling.hpp"
#include "malfatti/proof/tree_problem.hpp"

namespace malfatti::proof {

// Patterns that follow each other begin alike, so most of the work for one serves the next.
class TileStack {
 public:
  TileStack(const TreeProblem& problem, const Tiling& tiling)
      : tiling_(tiling), problems_(problem.balls(), problem), nodes_(problem.balls() + 1) {
    for (int last = 0; last < problem.balls(); ++last) {
      // Each must allow for the rounding in any tile.
      confine(problems_[last], std::vector<Box>(last + 1, tiling.hull()));
      tighteners_.emplace_back(problems_[last]);
      regions_.emplace_back(problems_[last]);
    }
    nodes_[0].box = {{std::max(problem.lower.back(), problem.target), problem.upper.back()}};
  }

  // How many of these tiles, from the first on, can be filled before some centre has nowhere to be.
  // This only narrows: it may take a tree to show that fewer can.
  int fill(const std::vector<int>& tiles) {
    const auto differ = std::mismatch(filled_.begin(), filled_.end(), tiles.begin(), tiles.end());
    filled_.erase(differ.first, filled_.end());
    while (filled_.size() < tiles.size() && push(tiles[filled_.size()])) {
    }
    return static_cast<int>(filled_.size());
  }

 private:
  bool push(int tile) {
    const std::size_t ball = filled_.size();
    Node& node = nodes_[ball + 1];
    node = nodes_[ball];
    node.box.insert(node.box.end() - 1, tiling_.tiles[tile].begin(), tiling_.tiles[tile].end());
    const bool fits = ActiveRegions::apply_to(problems_[ball])
                          ? regions_[ball].tighten(node)
                          : tighteners_[ball].tighten(node.box);
    if (fits) filled_.push_back(tile);
    return fits;
  }

  const Tiling& tiling_;
  std::vector<TreeProblem> problems_;  // for 1, 2, ... balls
  std::vector<Tightener> tighteners_;
  std::vector<ActiveRegions> regions_;
  std::vector<Node> nodes_;  // for 0, 1, ... balls
  std::vector<int> filled_;
};

}  // namespace malfatti::proof
