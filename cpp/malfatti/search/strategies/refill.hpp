// The operator "refill", for volume: rearrange the few largest balls, and fill the rest in
// greedily.
#pragma once

#include <unordered_set>

#include "malfatti/search/strategies/explorer.hpp"

namespace malfatti {

// Soft balls need one scale of size, and a packing for volume has many. But its value is decided
// by its head, the largest balls, and greedy is hard to beat in the gaps between those.
class Refill : public Explorer {
 public:
  Refill(Workspace& work, const Solution& greedy);

  void trial() override;

 private:
  [[nodiscard]] Problem first_balls(Index count) const;
  void remember(const Balls& head, const Balls& filled);
  Balls rearranged_head();
  [[nodiscard]] bool worth_filling(const Balls& head) const;

  Workspace& work_;
  const Problem& problem_;
  std::vector<Index> ranking_;
  std::unordered_set<std::int64_t> filled_heads_;  // their signatures
  std::shared_ptr<const Solution> current_;
};

}  // namespace malfatti
