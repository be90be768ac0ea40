// Recognising a box, however it is turned.
#pragma once

#include "malfatti/walls/walls.hpp"

namespace malfatti {

struct Side {
  Point axis;
  Chord span;  // through the origin
  bool wraps = false;

  [[nodiscard]] double length() const { return span.ahead - span.back; }
};

// Empty unless the container is a box, which may be periodic.
std::vector<Side> sides_of_box(const Walls& walls);

}  // namespace malfatti
