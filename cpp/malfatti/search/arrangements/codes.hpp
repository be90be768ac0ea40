// Sets of corners of a cube that lie far apart: binary codes.
//
// Good ones are unions of a few orbits of a group of the cube's symmetries. So a small group is
// drawn, its orbits that keep the distance are collected, and a tabu search picks the most words
// among those that keep it from each other too.
#pragma once

#include <cstdint>
#include <vector>

#include "malfatti/support/random.hpp"

namespace malfatti {

using Word = std::uint64_t;  // a bit for each axis

// Words of `length` bits, any two of which differ in at least `distance`. It tries one group, and
// stops at `wanted` words or a few more.
std::vector<Word> draw_code(int length, int distance, Index wanted, Random& random);

}  // namespace malfatti
