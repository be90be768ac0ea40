#include "malfatti/search/moves/crossover.hpp"

#include "malfatti/search/moves/donors.hpp"

namespace malfatti {
namespace {

constexpr Range kSplicedShare{0.08, 0.5};  // of the balls
constexpr Range kSplices{3, 12};

// The region is a ball around a centre, or a half-space that may lie along a wall.
Balls spliced(const Problem& problem, Balls balls, const Balls& donor, Random& random) {
  const int n = balls.dim;
  const Index chosen = random.below(balls.size());
  const Point middle(balls.center(chosen), balls.center(chosen + 1));
  const bool flat = random.chance(0.5);
  Point direction(n);
  for (double& entry : direction) entry = random.normal();
  if (random.chance(0.5))
    problem.walls->touch(n, problem.walls->nearest(middle.data()).wall, middle.data(),
                         direction.data());
  const auto count = static_cast<Index>(random.uniform(kSplicedShare) * donor.size());
  const auto in_region = [&](const Balls& all) {
    return lowest(all.size(), count, [&](Index i) {
      return flat ? dot(n, direction.data(), all.center(i))
                  : squared_distance(n, middle.data(), all.center(i));
    });
  };
  const std::vector<Index> leaving = in_region(balls);
  const std::vector<Index> coming = in_region(donor);
  for (Index at = 0; at < count; ++at)
    balls.set(leaving[at], donor.center(coming[at]), donor.radii[coming[at]]);
  return problem.occupy(balls);
}

}  // namespace

std::optional<Balls> crossover(Workspace& work, const Balls& host, const Archive& archive) {
  Donors donors(work, host, archive);
  return donors.best_child(
      static_cast<Index>(work.random.log_uniform(kSplices)),
      [&](const Balls& donor) { return spliced(work.problem, host, donor, work.random); });
}

}  // namespace malfatti
