// The overlaps of near pairs in two or three dimensions, where a search spends most of its time.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "malfatti/geometry/pairs.hpp"

namespace malfatti {

// Works on many pairs at once and without a branch: whether a near pair overlaps is just what a
// processor cannot guess. Shifts and gradients hold four floats a ball, the radius first.
class PairSprings {
 public:
  static constexpr int kWidth = 8;
  template <class Scalar>
  using Lanes = std::array<Scalar, kWidth>;

  struct Block {
    std::array<Lanes<float>, 4> arms;  // r + r', then the coordinates of u - u'
    Lanes<float> excess;               // (r + r')^2 - |u - u'|^2
    Lanes<std::uint32_t> first;
    Lanes<std::uint32_t> second;
  };

  // Shifts will count from `balls`, and all lengths will be in `unit`s.
  void list(const Balls& balls, const Periods& periods, std::span<const Pair> pairs, double unit);

  // Adds the gradient of half the squared overlaps, and returns their sum.
  double repel(const float* shifts, float* gradient) const;

 private:
  struct Group {
    std::vector<Pair> pairs;
    std::vector<Block> blocks;
  };

  int dim_ = 0;
  // Many balls are cut into slices, the leaves of a binary tree that is numbered from 1. A pair
  // belongs to the lowest node above both its balls. The groups of one level then share no ball,
  // and threads can take them at once.
  std::vector<Group> groups_;
};

}  // namespace malfatti
