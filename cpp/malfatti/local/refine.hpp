// The local solver: from any start to a KKT point.
#pragma once

#include "malfatti/local/instance.hpp"
#include "malfatti/local/solution.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// How far to go for the last digits.
struct Effort {
  double newton_work;      // above this for one Newton step, balls are only stiffened
  double stiffest = 1e-8;  // the softness that they then end at
  Index steps = 1500;      // at each softness
};

inline constexpr Effort kFullEffort{.newton_work = 3e9};  // a few seconds a step
inline constexpr Effort kQuickEffort{.newton_work = 3e6, .stiffest = 1e-5, .steps = 100};

// Any finite start will do. The result is never worth less than the start made feasible.
Solution refine(const Instance& instance, const Balls& start, const Stop& stop,
                const Effort& effort = kFullEffort);

// Finishes balls that are about to settle, having been relaxed at `softness`.
Solution harden(const Instance& instance, Balls balls, double softness, const Stop& stop,
                const Effort& effort);

// Takes a good packing to the KKT point beside it, without rearranging it.
Solution polish(const Instance& instance, const Balls& balls, const Stop& stop,
                const Effort& effort);

// Only shrinks the balls until they fit.
Solution as_it_is(const Instance& instance, Balls balls);

}  // namespace malfatti
