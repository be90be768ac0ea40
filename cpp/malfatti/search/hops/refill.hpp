// The search for volume: rearrange the few largest balls, and fill the rest in greedily.
#pragma once

#include <unordered_set>

#include "malfatti/local/soft/relax.hpp"
#include "malfatti/search/hops/explorer.hpp"

namespace malfatti {

// Soft balls need one scale of size, and a packing for volume has many. But its value is decided
// by its head, the largest balls, and greedy is hard to beat in the gaps between those.
class Refill : public Explorer {
 public:
  Refill(const Problem& problem, OperatorSet operators, const Stop& stop, const Solution& greedy);

  void try_once(Incumbent& best, Random& random) override;

 private:
  [[nodiscard]] Problem first_balls(Index count) const;
  void remember(const Balls& head, const Balls& filled);
  Balls rearranged_head(Random& random);
  [[nodiscard]] bool worth_filling(const Balls& head, Random& random) const;

  const Problem& problem_;
  OperatorSet operators_;
  const Stop& stop_;
  std::vector<Index> ranking_;
  Relaxer relaxer_;
  std::unordered_set<std::int64_t> filled_heads_;  // their signatures
  std::shared_ptr<const Solution> current_;
};

}  // namespace malfatti
