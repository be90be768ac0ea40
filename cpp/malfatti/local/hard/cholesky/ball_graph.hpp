// Which balls share a block of the Newton matrix.
#pragma once

#include <span>
#include <vector>

#include "malfatti/geometry/pairs.hpp"

namespace malfatti {

class BallGraph {
 public:
  BallGraph(Index balls, const std::vector<Link>& pairs)
      : starts_(balls + 1), neighbours_(2 * pairs.size()) {
    for (const auto [i, j] : pairs) {
      ++starts_[i];
      ++starts_[j];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (const auto [i, j] : pairs) {
      neighbours_[--starts_[i]] = j;
      neighbours_[--starts_[j]] = i;
    }
  }

  [[nodiscard]] int size() const { return static_cast<int>(starts_.size()) - 1; }
  [[nodiscard]] std::span<const int> neighbours(int ball) const {
    return {neighbours_.begin() + starts_[ball], neighbours_.begin() + starts_[ball + 1]};
  }

 private:
  std::vector<int> starts_;
  std::vector<int> neighbours_;
};

}  // namespace malfatti
