// What a solve returns.
#pragma once

#include <cstdint>
#include <vector>

#include "malfatti/geometry/balls.hpp"

namespace malfatti {

// Each constraint is a length that must not be positive:
enum class ConstraintKind : std::int32_t {
  kWall,   // r - distance to the wall
  kPair,   // r + r' - distance between the centres
  kLower,  // lower - r
  kUpper,  // r - upper
};

struct Contact {
  ConstraintKind kind;
  std::int32_t ball;
  std::int32_t other;  // the wall, the later ball, or -1
  double multiplier;
};

struct Solution {
  Balls balls;
  double value = -kInfinity;  // of the balls, which are feasible unless this is -infinity
  std::vector<Contact> contacts;
  bool converged = false;

  [[nodiscard]] bool feasible() const { return value > -kInfinity; }

  // By more than a rounding error.
  [[nodiscard]] bool beats(const Solution& other) const {
    return value > other.value * (1 + 1e-12);
  }
};

}  // namespace malfatti
