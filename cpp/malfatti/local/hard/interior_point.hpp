// Hard balls: the second-order stage, which takes nearly settled balls to a KKT point.
//
// It is Mehrotra's primal-dual method on the near constraints c(y) + s = 0, linearised anew at each
// step. The Hessian of the Lagrangian is left out on purpose. The objective is convex and the
// constraints are concave, so that Hessian only ever curves the wrong way, and maxima are vertices,
// held by their contacts alone. Without it the Newton matrix J' (m / s) J is positive definite, a
// step that satisfies the linearised constraints satisfies the true ones, and convergence at a
// vertex is still superlinear. The exception is the inside of a round wall, whose curvature is
// kept: it curves the right way, and falls in the ball's own block. Maxima there need not be
// vertices, so when progress slows, as much of the other curvature is put back as leaves the matrix
// definite.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/problem/solution.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// An estimate of newton_work for like balls. A step must eliminate the unknowns on one
// cross-section together, so its cost follows the cube of their number.
double cross_section_work(const Problem& problem);

// What one Newton step costs (see NewtonSystem::work); infinite if it is plainly out of reach.
double newton_work(const Problem& problem, const Balls& balls, const Stop& stop);

// `balls` have been relaxed at `softness`, so their overlaps tell the multipliers.
Solution solve_interior_point(const Problem& problem, Balls balls, double softness,
                              const Stop& stop, int most_steps);

}  // namespace malfatti
