// Where searches begin.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/search/operators.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

Balls random_start(const Problem& problem, Random& random);

// Random, or a lattice with vacancies or extra balls, by the odds that suit the problem. `radius`
// is the mean of the best packing's.
std::pair<Balls, Operator> any_start(const Problem& problem, OperatorSet operators, double radius,
                                     Random& random);

// A start that is worth something without being relaxed, in case there is no time for that.
Balls plain_start(const Problem& problem, Random& random);

// A start from a packing of another k: the smallest balls leave, or new ones go into holes.
Balls resized_start(const Problem& problem, Balls balls, Random& random);

}  // namespace malfatti
