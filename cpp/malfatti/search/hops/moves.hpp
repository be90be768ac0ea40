// The random changes that take a search from one local optimum towards another.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/search/operators.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

// Displaces all but the last `pinned` balls by about `amplitude` times their radii.
void jiggle(Balls& balls, Index pinned, double amplitude, Random& random);

// The same for the balls around one, up to half of all.
void jiggle_region(const Problem& problem, Balls& balls, double amplitude, Random& random);

// For each ball, the sum of its squared overlaps with the others and with the nearest wall.
std::vector<double> stresses(const Problem& problem, const Balls& balls);

// Changes a few of the balls, but none of the last `pinned`. The move is drawn from a mix that
// suits the objective, and is returned.
Operator make_move(const Problem& problem, OperatorSet operators, Balls& balls, Index pinned,
                   Random& random);

// With the problem's number of balls: those that overlap most leave, or new ones go into holes.
Balls recounted(const Problem& problem, Balls balls, Random& random);

}  // namespace malfatti
