// What a solve returns.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "malfatti/problem/problem.hpp"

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
  Image image = 0;  // of the later ball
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

// Only shrinks the balls until they fit.
inline Solution shrunk_to_fit(const Problem& problem, Balls balls) {
  Solution solution{.balls = std::move(balls), .contacts = {}};
  solution.value = problem.make_feasible(solution.balls);
  return solution;
}

}  // namespace malfatti
