#include "malfatti/search/hops/opening.hpp"

#include "malfatti/search/hops/archive.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/starts.hpp"
#include "malfatti/search/starts/symmetric.hpp"

namespace malfatti {

using namespace settings::opening;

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
  const std::vector<double>& radii = best.balls.radii;
  const double mean = std::accumulate(radii.begin(), radii.end(), 0.0) / problem_.size();
  const double radius = mean > kLeastRadius * problem_.length ? mean : problem_.length;
  Balls balls = any_start(problem_, radius, random);
  if (two_grains_) balls = graft(problem_, balls, any_start(problem_, radius, random), random);
  if (imposed_.size() > 1)
    balls = recounted(problem_, symmetrised(balls, imposed_, random), random);
  return balls;
}

}  // namespace malfatti
