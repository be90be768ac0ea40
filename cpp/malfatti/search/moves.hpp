// The random changes that take a search from one local optimum towards another.
#pragma once

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/local/instance.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

// One ball, in the hole around the freest of `probes` random points.
Balls find_hole(const Walls& walls, const BallIndex& obstacles, Index probes, double guess,
                Random& random);

// Applies one move, drawn from the mix that suits the objective. `settled` indexes `balls` as they
// are before it.
int make_move(const Instance& instance, const BallIndex& settled, Balls& balls, Random& random);

}  // namespace malfatti
