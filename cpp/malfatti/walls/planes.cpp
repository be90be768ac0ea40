#include "malfatti/walls/planes.hpp"

#include <utility>

namespace malfatti {

Planes::Planes(int dim, std::vector<double> normals, std::vector<double> offsets)
    : dim_(dim), normals_(std::move(normals)), offsets_(std::move(offsets)) {}

NearestWall Planes::nearest(const double* x) const {
  NearestWall found;
  for (Index plane = 0; plane < count(); ++plane) {
    if (const double gap = distance(dim_, plane, x); gap < found.distance) found = {plane, gap};
  }
  return found;
}

Chord Planes::chord(const double* x, const double* direction, double margin) const {
  const double parallel = 1e-13 * std::sqrt(dot(dim_, direction, direction));
  Chord found;
  for (Index plane = 0; plane < count(); ++plane) {
    const double rate = dot(dim_, normal(dim_, plane), direction);
    const double room = std::max(0.0, distance(dim_, plane, x) - margin);
    if (rate > parallel) found.ahead = std::min(found.ahead, room / rate);
    if (rate < -parallel) found.back = std::max(found.back, room / rate);
  }
  return found;
}

void Planes::move_inside(double* x, double margin) const {
  double factor = 1;
  for (Index plane = 0; plane < count(); ++plane) {
    const double height = dot(dim_, normal(dim_, plane), x);
    const double room = std::max(offsets_[plane] - margin, 0.0);
    if (height * factor > room) factor = room / height;
  }
  for (int d = 0; d < dim_; ++d) x[d] *= factor;
}

}  // namespace malfatti
