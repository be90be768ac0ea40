// Which balls touch each other.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "malfatti/geometry/periods.hpp"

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

// A ball, and an image of a later ball. In a small periodic cell, two balls can form several pairs,
// and a ball can form one with itself.
struct Pair {
  std::int32_t ball;
  std::int32_t other;
  Image image = 0;

  auto operator<=>(const Pair&) const = default;
};

// The pairs of balls that touch or overlap, sorted, and perhaps a few that miss each other by
// `periods.rounding()`. Throws std::length_error if there are too many to hold.
void find_pairs(const Balls& balls, const Periods& periods, std::vector<Pair>& pairs);

// Which two different balls form any of these sorted pairs.
std::vector<Link> links_of(const std::vector<Pair>& pairs);

}  // namespace malfatti
