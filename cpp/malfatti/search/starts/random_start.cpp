#include "malfatti/search/starts/random_start.hpp"

namespace malfatti {

Balls random_start(const Problem& problem, Random& random) {
  constexpr Range kSize{0.55, 0.85};  // of the typical radius, since random balls overlap
  // Volume has no single scale: the i-th volume falls as this power of i, as in a greedy packing.
  constexpr Range kVolumeFall{0, 1.2};
  Balls balls = problem.walls->sample(problem.size(), random);
  double fall = 0;
  double largest = problem.length;
  if (problem.by_volume()) {
    fall = random.uniform(kVolumeFall) / problem.dim();
    largest *= std::min(std::pow(problem.size(), fall - 1.0 / problem.dim()), 1.0);
  }
  for (Index i = 0; i < balls.size(); ++i)
    balls.radii[i] = largest * std::pow(i + 1, -fall) * random.uniform(kSize);
  return problem.occupy(balls);
}

}  // namespace malfatti
