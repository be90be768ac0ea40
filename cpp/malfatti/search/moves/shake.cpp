#include "malfatti/search/moves/shake.hpp"

namespace malfatti {

void shake(const Movable& movable) {
  constexpr Range kAmplitude{0.2, 1.2};
  shake_by(movable, movable.random.log_uniform(kAmplitude));
}

void shake_by(const Movable& movable, double amplitude) {
  const auto& [problem, balls, random] = movable;
  const Index count = balls.size();
  const int n = balls.dim;
  std::vector<Index> shaken(count);
  std::iota(shaken.begin(), shaken.end(), 0);
  if (random.chance(0.5)) {  // from the balls of one hole to half of all, often around a defect
    const Balls& all = balls;
    const double* middle =
        all.center(random.chance(0.5) ? movable.misfit_ball() : random.below(count));
    shaken = lowest(count, n + 1 + random.few(count / 2 + 1),
                    [&](Index i) { return distance(n, all.center(i), middle) - all.radii[i]; });
  }
  for (const Index i : shaken) {
    // A uniform draw within the square root of 3 has variance 1.
    const double reach = amplitude * std::abs(balls.radii[i]) * std::sqrt(6.0 / n);
    for (int d = 0; d < n; ++d) balls.center(i)[d] += random.uniform(-reach, reach);
  }
}

}  // namespace malfatti
