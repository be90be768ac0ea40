// From soft balls to hard ones.
#pragma once

#include "malfatti/problem/solution.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// How far to go for the last digits.
struct HardeningBudget {
  double newton_work;      // above this (about nanoseconds) for one step, balls are only stiffened
  double stiffest = 1e-8;  // the softness that they then end at
  Index steps = 1500;      // at each softness
  bool persistent = true;  // or else the interior-point method gets one short try
};

inline constexpr HardeningBudget kFullBudget{.newton_work = 3e9};  // a few seconds a step
inline constexpr HardeningBudget kAnyNewtonWork{.newton_work = kInfinity};

// For a polish that is to end within this time. One takes up to about a hundred Newton steps.
inline double newton_work_within(double seconds) {
  return std::min(1e7 * seconds, kFullBudget.newton_work);
}

// A packing that is merely feasible must beat a KKT point by this factor to be preferred.
inline constexpr double kKktPremium = 1 + 1e-11;

// Whether the interior-point method is within the budget for these balls.
bool affords_newton(const Problem& problem, const Balls& balls, const Stop& stop,
                    const HardeningBudget& budget);

// Finishes balls that are about to settle, having been relaxed at `softness`.
Solution harden(const Problem& problem, Balls balls, double softness, const Stop& stop,
                const HardeningBudget& budget);

// The same for balls that may still creep a long way, which soft ones do at less cost.
Solution settle_and_harden(const Problem& problem, Balls balls, double softness, const Stop& stop,
                           const HardeningBudget& budget);

// Begins with balls so soft that they slip past each other, and so may rearrange them.
Solution soften_and_harden(const Problem& problem, Balls balls, const Stop& stop,
                           const HardeningBudget& budget);

// Takes a good packing to the KKT point beside it, without rearranging it.
Solution polish(const Problem& problem, const Balls& balls, const Stop& stop,
                const HardeningBudget& budget);

}  // namespace malfatti
