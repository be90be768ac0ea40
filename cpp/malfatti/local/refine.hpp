// The local solver: from any start to a KKT point.
#pragma once

#include "malfatti/local/instance.hpp"
#include "malfatti/local/solution.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// Above this work for one Newton step (a few seconds), balls are only stiffened.
inline constexpr double kAffordableNewtonWork = 3e9;

// Any finite start will do. The result is never worth less than the start made feasible.
Solution refine(const Instance& instance, const Balls& start, const Stop& stop);

// Finishes balls that are about to settle, having been relaxed at `softness`.
Solution harden(const Instance& instance, Balls balls, double softness, const Stop& stop,
                double affordable_work = kAffordableNewtonWork);

// Takes a good packing to the KKT point beside it, without rearranging it.
Solution polish(const Instance& instance, const Balls& balls, const Stop& stop,
                double affordable_work = kAffordableNewtonWork);

// Moves centres inside and apart, and gives each ball a radius that a relaxation can start from.
Balls untangle(const Instance& instance, Balls balls);

}  // namespace malfatti
