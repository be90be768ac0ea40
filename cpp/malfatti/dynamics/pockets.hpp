// Walls that are not convex have pockets, which a descent cannot lead a ball out of. One that is
// overfilled would jam while all others are loose.
#pragma once

#include "malfatti/local/soft/relax.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

// Draws the centre again of each ball that the walls around it leave no room for.
void leave_narrows(const Walls& walls, Balls& balls, Random& random);

// Relaxer::descend. Then, while some of the balls bear all the load, it moves the most loaded into
// holes and lets all settle again, for as long as that gains.
Relaxed descend_among_pockets(const Problem& problem, Balls& balls, const RelaxOptions& options,
                              Random& random, const Stop& stop);

}  // namespace malfatti
