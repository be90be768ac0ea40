// The best seam between two arrangements of like balls.
//
// Balls clash only with those of the other arrangement, so their clashes form a bipartite graph.
// By König's theorem a largest matching in it gives the most balls of both that fit together. The
// seam then follows the lines along which two grains slip, wherever those may be.
#pragma once

#include "malfatti/problem/problem.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

struct Fusion {
  Balls balls;
  Index newcomers = 0;  // those of the donor's that take the place of no single ball
};

// How much a search should rely on it, from 0 to 1. It is for many balls of one size.
double trust_in_fusion(const Problem& problem);

// Balls clash if they overlap each other, or the donor's a wall, by more than `give` times their
// radii. Of equally large choices it takes the one with most of the donor's.
Fusion fuse(const Walls& walls, const Balls& host, const Balls& donor, double give);

// Lattices against the walls, fused with ever more give until they hold `count` balls. They may end
// with fewer.
Balls fuse_grains(const Walls& walls, Index count, double radius, Random& random, const Stop& stop);

}  // namespace malfatti
