// The operator "temper": a long run of molecular dynamics for balls of one size.
//
// They are cooled and stiffened from just below melting, so the rim and the faults of a lattice
// rearrange while its bulk stays.
#pragma once

#include "malfatti/search/workspace.hpp"

namespace malfatti {

// That a walk uses it. In space local moves seldom help, and in a polygon seams matter more.
double tempering_chance(const Problem& problem);

// Returns the softness at which it ended.
double temper(Workspace& work, Balls& balls);

}  // namespace malfatti
