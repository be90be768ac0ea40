// Making balls lie strictly inside flat walls, rounding included.
#pragma once

#include "malfatti/walls/planes.hpp"

namespace malfatti {

// Reduces radii until the balls lie within the planes, whose normals may have any length. It leaves
// the same kind of margin as shrink_apart. A ball whose centre is outside, or within the margin,
// gets a negative radius.
void shrink_to_planes(const Planes& planes, Balls& balls);

}  // namespace malfatti
