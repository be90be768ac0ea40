// Lattices fitted to the container.
#pragma once

#include "malfatti/walls/walls.hpp"

namespace malfatti {

// Orthonormal axes, each as nearly normal to a wall as the earlier ones allow. Walls are drawn by
// nearness to a random point, which favours the large ones.
Balls choose_axes(const Walls& walls, Random& random, const Point* first = nullptr);

// About `count` equal balls on a random dense lattice. Its layers lie along a wall, and it is
// stretched so that whole numbers of them span the container. `radius` is a rough guess at theirs.
// The result is empty if no lattice comes close, as in high dimension.
Balls fit_lattice(const Walls& walls, Index count, double radius, Random& random);

// At least `count` equal balls that fit as they are, on a dense lattice that is not stretched.
Balls fill_with_lattice(const Walls& walls, Index count, double radius, Random& random);

}  // namespace malfatti
