// The search for balls of given, unlike sizes: one cooling after another.
#pragma once

#include "malfatti/search/population/archive.hpp"
#include "malfatti/search/starts/cooling.hpp"
#include "malfatti/search/strategies/hardener.hpp"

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
  const Balls* to_reheat();
  std::optional<Optimum> settled(Balls balls, Operator source);

  Workspace& work_;
  Cooling cooling_;
  Hardener hardener_;
  Archive archive_;
  std::optional<Operator> cooled_by_;  // while a cooling runs
  std::optional<Balls> start_;
  bool first_ = true;
};

}  // namespace malfatti
