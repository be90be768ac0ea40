// The local solver: from any start to a KKT point.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/problem/solution.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// How far to go for the last digits.
struct HardeningBudget {
  double newton_work;      // above this for one Newton step, balls are only stiffened
  double stiffest = 1e-8;  // the softness that they then end at
  Index steps = 1500;      // at each softness
};

inline constexpr HardeningBudget kFullBudget{.newton_work = 3e9};  // a few seconds a step
inline constexpr HardeningBudget kQuickBudget{.newton_work = 3e6, .stiffest = 1e-5, .steps = 100};

// Any finite start will do. The result is never worth less than the start made feasible.
Solution refine(const Problem& problem, const Balls& start, const Stop& stop,
                const HardeningBudget& budget = kFullBudget);

// Finishes balls that are about to settle, having been relaxed at `softness`.
Solution harden(const Problem& problem, Balls balls, double softness, const Stop& stop,
                const HardeningBudget& budget);

// Takes a good packing to the KKT point beside it, without rearranging it.
Solution polish(const Problem& problem, const Balls& balls, const Stop& stop,
                const HardeningBudget& budget);

// Only shrinks the balls until they fit.
Solution shrunk_to_fit(const Problem& problem, Balls balls);

}  // namespace malfatti
