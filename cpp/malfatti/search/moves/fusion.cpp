#include "malfatti/search/moves/fusion.hpp"

#include <utility>

#include "malfatti/search/arrangements/resize.hpp"
#include "malfatti/search/arrangements/seam.hpp"
#include "malfatti/search/moves/donors.hpp"

namespace malfatti {
namespace {

constexpr Range kSeamGive{0.06, 0.32};  // the overlap that is tolerated, in radii
constexpr Range kPierced{0.01, 0.1};    // of the balls
constexpr Index kFewestNewcomers = 5;   // or the child would be the host again
constexpr Index kSeams = 3;

// Without the balls around one of them, so that the child must take the other parent's there.
Balls pierced(const Balls& balls, Random& random) {
  const double* middle = balls.center(random.below(balls.size()));
  const auto count = static_cast<Index>((1 - random.log_uniform(kPierced)) * balls.size());
  return balls.select(lowest(balls.size(), count, [&](Index i) {
    return -squared_distance(balls.dim, middle, balls.center(i));
  }));
}

}  // namespace

std::optional<Balls> fusion(Workspace& work, const Balls& host, const Archive& archive) {
  const Problem& problem = work.problem;
  Random& random = work.random;
  Donors donors(work, host, archive);
  const double give = random.log_uniform(kSeamGive);
  const Index loss = random.below(2);  // The seam may cost one ball, which then goes into a hole.
  return donors.best_child(kSeams, [&](Balls donor) -> std::optional<Balls> {
    // A whole packing would simply take the host's place, and any other donor may add nothing.
    if (donors.whole()) donor = pierced(donor, random);
    const Balls own = donors.whole() || loss > 0 ? pierced(host, random) : host;
    Fused child = fuse(*problem.walls, own, donor, give);
    if (child.balls.size() < problem.size() - loss || child.newcomers < kFewestNewcomers)
      return std::nullopt;
    return recounted(problem, std::move(child.balls), random);
  });
}

}  // namespace malfatti
