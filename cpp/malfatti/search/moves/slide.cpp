#include "malfatti/search/moves/slide.hpp"

namespace malfatti {

void slide(const Movable& movable) {
  // In spacings of the row.
  constexpr double kOneRow = 0.45;  // from its axis: too little to take in the next
  constexpr Range kBand{0.9, 3};
  constexpr Range kShift{0.4, 1};
  const auto& [problem, balls, random] = movable;
  const int n = balls.dim;
  const Index ball = random.chance(0.5) ? movable.misfit_ball() : random.below(balls.size());
  const Point origin(balls.center(ball), balls.center(ball + 1));
  const Balls& all = balls;
  const std::vector<Index> near = lowest(all.size(), 2 * n + 2, [&](Index i) {
    return i == ball ? -kInfinity : distance(n, all.center(i), origin.data()) - all.radii[i];
  });
  if (near.size() < 2) return;
  const double* next = balls.center(near[1 + random.below(std::ssize(near) - 1)]);
  const double spacing = std::max(distance(n, origin.data(), next), 1e-12);
  Point axis(n);
  for (int d = 0; d < n; ++d) axis[d] = (next[d] - origin[d]) / spacing;
  const double width = spacing * (random.chance(0.5) ? kOneRow : random.uniform(kBand));
  const double shift = spacing * random.uniform(kShift) * (random.chance(0.5) ? 1 : -1);
  const double back = random.chance(0.5) ? -kInfinity : -spacing / 10;  // all of it, or one side
  for (Index i = 0; i < balls.size(); ++i) {
    double* x = balls.center(i);
    const double along = dot(n, x, axis.data()) - dot(n, origin.data(), axis.data());
    const double across = squared_distance(n, x, origin.data()) - along * along;
    if (along >= back && across <= width * width) add_scaled(n, shift, axis.data(), x);
  }
}

}  // namespace malfatti
