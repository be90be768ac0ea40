// Packings with a symmetry of the container. They are few, and many of the best are among them.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/walls/symmetries.hpp"

namespace malfatti {

// A small subgroup, with more than the identity if `symmetries` have.
Group draw_subgroup(const Group& symmetries, int dim, Random& random);

// The balls of one sector, and their images in the others. Their number may change a little.
Balls symmetrised(const Balls& balls, const Group& group, Random& random);

}  // namespace malfatti
