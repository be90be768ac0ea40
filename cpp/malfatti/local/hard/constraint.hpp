// One near constraint of the interior-point method, with its state and its step.
#pragma once

#include <cstdint>
#include <tuple>

#include "malfatti/problem/solution.hpp"

namespace malfatti {

struct Constraint {
  ConstraintKind kind;
  std::int32_t ball;
  std::int32_t other;
  Image image = 0;
  double slack = 0;
  double multiplier = 0;
  // Balls differ in size and weight, so each constraint has its own units.
  double length = 0;
  double force = 0;
  double value = 0;
  double stiffness = 0;
  double slack_step = 0;
  double multiplier_step = 0;
  Touch touch{0};  // of a wall
  double aim = 0;  // for the product of slack and multiplier

  [[nodiscard]] auto key() const { return std::tuple(kind, ball, other, image); }
  [[nodiscard]] double radius_sign() const { return kind == ConstraintKind::kLower ? -1 : 1; }
};

}  // namespace malfatti
