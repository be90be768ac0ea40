// Where searches begin.
#pragma once

#include "malfatti/local/instance.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

Balls random_start(const Instance& instance, Random& random);

// A lattice with vacancies or extra balls; a random start where no lattice fits.
Balls lattice_start(const Instance& instance, Random& random);

// A start from a packing of another k: the smallest balls leave, or new ones go into holes.
Balls resized_start(const Instance& instance, Balls balls, Random& random);

}  // namespace malfatti
