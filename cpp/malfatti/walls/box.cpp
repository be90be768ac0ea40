#include "malfatti/walls/box.hpp"

namespace malfatti {

std::vector<Side> sides_of_box(const Walls& walls) {
  constexpr double kSkew = 1e-9;  // the cosine between walls that still form a box
  const int n = walls.dim();
  std::vector<Side> sides;
  if (walls.flat() && walls.periods().any()) {
    for (int d = 0; d < n; ++d) {
      sides.push_back({Point(n), {walls.lower()[d], walls.upper()[d]}, walls.periods().wraps(d)});
      sides.back().axis[d] = 1;
    }
    return sides;
  }
  if (!walls.flat() || walls.count() != 2 * n) return {};
  const Point origin(n);
  for (Index wall = 0; wall < walls.count(); ++wall) {
    Point axis(n);
    walls.touch(n, wall, origin.data(), axis.data());
    bool known = false;
    for (const Side& side : sides) {
      const double cosine = std::abs(dot(n, axis.data(), side.axis.data()));
      if (std::min(cosine, 1 - cosine) > kSkew) return {};
      known = known || cosine > 0.5;
    }
    if (!known) sides.push_back({axis, walls.chord(origin.data(), axis.data())});
  }
  return std::ssize(sides) == n ? sides : std::vector<Side>();
}

}  // namespace malfatti
