// One line of a search, advanced a trial at a time.
#pragma once

#include "malfatti/search/workspace.hpp"

namespace malfatti {

// A local optimum of soft balls.
struct Optimum {
  Balls balls;
  double softness = 0;
  Relaxed relaxed;
  Operator source = Operator::kSelection;
  bool tabu = false;  // see Tabu; its merit is then less by a penalty

  [[nodiscard]] bool exists() const { return balls.size() > 0; }
};

class Explorer {
 public:
  Explorer() = default;
  Explorer(const Explorer&) = delete;
  Explorer& operator=(const Explorer&) = delete;
  virtual ~Explorer() = default;

  // One start, hop or leg of a cooling. It counts that in its workspace's statistics, and offers
  // what it hardens to the workspace's best.
  virtual void trial() = 0;

  // The most promising optimum that it has not taken to a KKT point, for the last polish.
  [[nodiscard]] virtual Optimum unfinished() const { return {}; }
};

}  // namespace malfatti
