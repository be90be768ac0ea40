#include "malfatti/walls/rounds.hpp"

namespace malfatti {

void Rounds::cut_chord(const double* x, const double* direction, double margin,
                       Chord& found) const {
  for (Index round = 0; round < count(); ++round) {
    const int n = axes_[round];
    const double speed = dot(n, direction, direction);
    if (!(speed > 0)) continue;
    const double* center = spheres_.center(round);
    const double closest = (dot(n, center, direction) - dot(n, x, direction)) / speed;
    const double radius = std::max(spheres_.radii[round] - margin, 0.0);
    const double spare = std::max(radius * radius - squared_distance(n, x, center), 0.0);
    const double half = std::sqrt(closest * closest + spare / speed);
    found.back = std::max(found.back, closest - half);
    found.ahead = std::min(found.ahead, closest + half);
  }
}

}  // namespace malfatti
