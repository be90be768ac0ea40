// The operator "random": centres that are uniform in the container.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

Balls random_start(const Problem& problem, Random& random);

}  // namespace malfatti
