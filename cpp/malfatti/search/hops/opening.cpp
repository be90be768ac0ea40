#include "malfatti/search/hops/opening.hpp"

#include <utility>

#include "malfatti/search/hops/grafts.hpp"
#include "malfatti/search/hops/moves.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/starts.hpp"
#include "malfatti/search/starts/symmetric.hpp"

namespace malfatti {

using namespace settings::opening;

namespace {

// With the problem's number of balls: those that overlap most leave, or new ones go into holes.
Balls recounted(const Problem& problem, Balls balls, Random& random) {
  while (balls.size() > problem.size()) {
    const std::vector<Index> order = descending_order(stresses(problem, balls));
    // Both balls of a clash are stressed, and only one need go. So many go only where far more
    // must.
    const Index leaving = 1 + (balls.size() - problem.size()) / kSurplusPerLeaver;
    std::vector<Index> kept(order.begin() + leaving, order.end());
    std::sort(kept.begin(), kept.end());
    balls = balls.select(kept);
  }
  return resized_start(problem, std::move(balls), random);
}

}  // namespace

void Opening::begin(Random& random) {
  const Index most = std::clamp<Index>(problem_.size() / kBallsPerStart, 1, kMostStarts);
  starts_left_ = most / kSureStartsDivisor + random.few(most);
  two_grains_ = random.chance(kTwoGrainsChance);
  imposed_.clear();
  if (random.chance(kSymmetricChance))
    imposed_ = draw_subgroup(symmetries_, problem_.dim(), random);
}

Balls Opening::next(const Solution& best, Random& random) {
  --starts_left_;
  const double mean = best.balls.mean_radius();
  const double radius = mean > kLeastRadius * problem_.length ? mean : problem_.length;
  Balls balls = any_start(problem_, radius, random);
  if (two_grains_) balls = graft(problem_, balls, any_start(problem_, radius, random), random);
  if (imposed_.size() > 1)
    balls = recounted(problem_, symmetrised(balls, imposed_, random), random);
  return balls;
}

}  // namespace malfatti
