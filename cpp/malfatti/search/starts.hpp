// Where searches begin.
#pragma once

#include "malfatti/local/instance.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

Balls random_start(const Instance& instance, Random& random);

// Random, or a lattice with vacancies or extra balls, by the odds that suit the instance.
Balls any_start(const Instance& instance, Random& random);

// A start that is worth something without being relaxed, in case there is no time for that.
Balls plain_start(const Instance& instance, Random& random);

// A start from a packing of another k: the smallest balls leave, or new ones go into holes.
Balls resized_start(const Instance& instance, Balls balls, Random& random);

}  // namespace malfatti
