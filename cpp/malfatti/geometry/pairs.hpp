// Which balls touch each other.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "malfatti/geometry/balls.hpp"

namespace malfatti {

// A ball, and a later ball or a wall.
struct Link {
  std::int32_t ball;
  std::int32_t other;

  auto operator<=>(const Link&) const = default;
};

inline Link link(Index ball, Index other) {
  return {static_cast<std::int32_t>(ball), static_cast<std::int32_t>(other)};
}

// The pairs of balls that touch or overlap, sorted. Throws std::length_error if there are too
// many to hold.
void find_pairs(const Balls& balls, std::vector<Link>& pairs);

}  // namespace malfatti
