// The best seam between two arrangements of like balls.
//
// Balls clash only with those of the other arrangement, so their clashes form a bipartite graph.
// By König's theorem a largest matching in it gives the most balls of both that fit together. The
// seam then follows the lines along which two grains slip, wherever those may be.
#pragma once

#include "malfatti/problem/problem.hpp"

namespace malfatti {

struct Fused {
  Balls balls;
  Index newcomers = 0;  // those of the donor's that take the place of no single ball
};

// Balls clash if they overlap each other, or the donor's a wall, by more than `give` times their
// radii. Of equally large choices it takes the one with most of the donor's.
Fused fuse(const Walls& walls, const Balls& host, const Balls& donor, double give);

}  // namespace malfatti
