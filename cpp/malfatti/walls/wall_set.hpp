// Walls of all kinds under one numbering.
#pragma once

#include "malfatti/walls/planes.hpp"
#include "malfatti/walls/rounds.hpp"
#include "malfatti/walls/segments.hpp"

namespace malfatti {

// One array for each kind, numbered in this order, so that no hot loop makes a virtual call.
struct WallSet {
  Planes planes;
  Rounds rounds;
  Rounds obstacles;
  Segments segments;

  [[nodiscard]] Index first_round() const { return planes.count(); }
  [[nodiscard]] Index first_obstacle() const { return first_round() + rounds.count(); }
  [[nodiscard]] Index first_segment() const { return first_obstacle() + obstacles.count(); }
  [[nodiscard]] Index count() const { return first_segment() + segments.count(); }

  // Writes n entries to `outward`.
  template <class Dim>
  Touch touch(Dim n, Index wall, const double* x, double* outward) const {
    if (wall < first_round()) return planes.touch(n, wall, x, outward);
    if (wall < first_obstacle()) return rounds.touch(n, wall - first_round(), x, outward);
    if (wall < first_segment()) return obstacles.touch(n, wall - first_obstacle(), x, outward);
    return segments.touch(wall - first_segment(), x, outward);
  }
};

}  // namespace malfatti
