// The search for balls of given, unlike sizes: one cooling after another, some followed by swaps.
#pragma once

#include "malfatti/search/population/archive.hpp"
#include "malfatti/search/starts/cooling.hpp"
#include "malfatti/search/strategies/hardener.hpp"
#include "malfatti/search/strategies/swap_hops.hpp"

namespace malfatti {

class Annealing : public Explorer {
 public:
  // It gets this share of the workspace's trials. The first cooling reheats `start`, if there is
  // one.
  Annealing(Workspace& work, double share, const Balls* start);

  void trial() override;

  [[nodiscard]] Optimum unfinished() const override { return hardener_.candidate(); }

 private:
  void cool();
  void swap();
  const Balls* to_reheat();
  std::optional<Optimum> settled(Balls balls, Operator source, double needed);

  Workspace& work_;
  Cooling cooling_;
  SwapHops swap_hops_;
  Hardener hardener_;
  Archive archive_;
  std::optional<Operator> cooled_by_;  // while a cooling runs
  std::optional<Balls> start_;
  bool first_ = true;
};

}  // namespace malfatti
