// Decides which optima of soft balls are worth the interior-point method.
#pragma once

#include <optional>

#include "malfatti/local/harden.hpp"
#include "malfatti/search/strategies/explorer.hpp"

namespace malfatti {

// For the many packings that are hardened on the way. The last polish gets more.
inline constexpr HardeningBudget kQuickBudget{.newton_work = 3e6, .stiffest = 1e-5, .steps = 100};

// Stiffens an optimum in stages down to the softness `last`, for as long as its forecast may reach
// `needed`. Returns false if it cannot. After the stop signal it returns true, as far as it got.
bool stiffen_while_promising(Workspace& work, Optimum& optimum, double needed, double last,
                             Index steps);

// Takes it to a KKT point, within the quick budget, and offers that to the workspace's best.
Solution harden_and_offer(Workspace& work, const Optimum& optimum);

// Among hundreds of balls, hardening costs as much as many hops, and most gains are soon overtaken.
// So it pauses after each use, and then hardens only the best candidate of that time.
class Hardener {
 public:
  explicit Hardener(Workspace& work) : work_(work) {}

  void consider(Optimum optimum);

  // To be called once for each trial. If the candidate is due, hardens it, offers it to the
  // workspace's best, and returns it.
  std::optional<Solution> harden_due();

  // The best optimum that has not been taken to a KKT point.
  [[nodiscard]] const Optimum& candidate() const { return candidate_; }

 private:
  Workspace& work_;
  Optimum candidate_;
  bool waiting_ = false;
  Index pause_ = 0;  // in trials
};

}  // namespace malfatti
