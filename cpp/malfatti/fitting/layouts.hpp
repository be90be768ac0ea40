// As many balls of one given radius as a construction places, without a search.
#pragma once

#include "malfatti/support/stop.hpp"
#include "malfatti/walls/walls.hpp"

namespace malfatti {

// The best of the rows that span a box, and of many lattices that lean against the walls. They are
// the same lattices for any size of ball, so that smaller balls are seldom fewer.
Balls best_layout(const Walls& walls, double radius, Index most, const Stop& stop);

// In the plane, between walls: each ball goes where it touches an earlier one and something else,
// as near to the first as it can. That follows a narrow channel in a zigzag, which no lattice does.
Balls deposit(const Walls& walls, double radius, Index most, const Stop& stop);

// Moves x along `direction` for as long as a ball of this radius clears the walls.
void slide_to_wall(const Walls& walls, double radius, const double* direction, Point& x);

}  // namespace malfatti
