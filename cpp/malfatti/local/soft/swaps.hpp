// Monte Carlo exchanges of radii between hot soft balls.
//
// A ball cannot travel through a dense packing to where it would fit best, but its radius can.
// Glass physicists reach states by this that no length of plain cooling does (Ninarello, Berthier
// and Coslovich, 2017).
#pragma once

#include <vector>

#include "malfatti/local/soft/springs.hpp"

namespace malfatti {

// For tied radii. Afterwards they are in another order than the ratios.
class Swapper {
 public:
  void reset(const Balls& balls);

  // Offers each ball the radius of one close in rank, judged by those two balls' overlaps alone.
  // `temperature` is in the springs' units.
  void sweep(Springs& springs, Floats& shifts, Floats& velocities, double temperature,
             Random& random);

 private:
  struct Neighbour {
    std::int32_t ball;  // one past the last for a wall, whose radius is 0
    float distance;
  };

  void list_neighbours(const Springs& springs);
  void measure(const Springs& springs);
  [[nodiscard]] float rise(Index ball, float from, float to) const;

  std::vector<Index> by_size_;
  double window_ = 0;  // in ranks
  Index listing_ = -1;
  Balls balls_;
  Floats radii_;
  std::vector<Index> starts_;
  std::vector<Neighbour> neighbours_;
  std::vector<std::array<std::int32_t, 2>> pair_slots_;
  std::vector<std::int32_t> wall_slots_;
};

}  // namespace malfatti
