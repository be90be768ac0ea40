// Which balls are close enough to each other, or to a wall, to matter.
#pragma once

#include <vector>

#include "malfatti/geometry/pairs.hpp"
#include "malfatti/walls/walls.hpp"

namespace malfatti {

// Each ball with each wall that it touches or crosses, sorted.
void find_walls(const Walls& walls, const Balls& balls, std::vector<Link>& links);

// Whether some ball has moved further than what growing has left of its skin, which may be
// negative. It has no early exit, so that it vectorises.
template <class SquaredMove, class SkinLeft>
bool any_strayed(Index count, SquaredMove squared_move, SkinLeft skin_left) {
  int strays = 0;
  for (Index i = 0; i < count; ++i) {
    const auto left = skin_left(i);
    strays += squared_move(i) > left * std::abs(left) ? 1 : 0;
  }
  return strays > 0;
}

// The pairs and walls that can come into contact while no ball strays further than its skin:
// a Verlet list, with skins that follow the radii.
class Neighbours {
 public:
  // Skins are `skin` times the radius, or times `smallest` if that is more.
  void rebuild(const Walls& walls, const Balls& balls, double skin, double smallest);

  // Whether some ball has used more than `share` of its skin, by moving or growing.
  template <class Dim>
  [[nodiscard]] bool strayed(Dim n, const double* centers, const double* radii,
                             double share = 1) const {
    return any_strayed(
        reach_.size(),
        [&](Index i) {
          return squared_distance(n, centers + i * n, reach_.centers.data() + i * n);
        },
        [&](Index i) { return reach_.radii[i] - radii[i] - (1 - share) * skins_[i]; });
  }

  // Whether the lists hold all that this ball would meet at that place and size.
  [[nodiscard]] bool covers(Index ball, const double* center, double radius) const {
    return distance(reach_.dim, center, reach_.center(ball)) + radius <= reach_.radii[ball];
  }

  [[nodiscard]] double skin(Index ball) const { return skins_[ball]; }
  [[nodiscard]] const std::vector<Pair>& pairs() const { return pairs_; }
  [[nodiscard]] const std::vector<Link>& walls() const { return walls_; }

 private:
  Balls reach_;  // the balls with their skins, when the lists were made
  std::vector<double> skins_;
  std::vector<Pair> pairs_;
  std::vector<Link> walls_;
};

}  // namespace malfatti
