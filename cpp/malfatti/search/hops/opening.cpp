#include "malfatti/search/hops/opening.hpp"

#include <utility>

#include "malfatti/search/hops/grafts.hpp"
#include "malfatti/search/hops/moves.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/fusion.hpp"
#include "malfatti/search/starts/starts.hpp"
#include "malfatti/search/starts/symmetric.hpp"

namespace malfatti {

using namespace settings::opening;

Opening::Opening(const Problem& problem, const Group& symmetries, OperatorSet operators,
                 const Stop& stop)
    : problem_(problem),
      symmetries_(symmetries),
      operators_(operators),
      stop_(stop),
      trust_in_fusion_(trust_in_fusion(problem)) {}

void Opening::begin(Random& random) {
  const bool fusible = problem_.dim() == 2 && trust_in_fusion_ > 0;
  const Index most = std::clamp<Index>(
      problem_.size() / (fusible ? kBallsPerFusibleStart : kBallsPerStart), 1, kMostStarts);
  starts_left_ = most / kSureStartsDivisor + random.few(most);
  const bool polygon = problem_.dim() == 2 && problem_.walls->flat();
  fused_ = operators_.has(Operator::kPolycrystal) &&
           random.chance(trust_in_fusion_ * (polygon ? kFusedChanceInPolygon : kFusedChance));
  if (fused_) starts_left_ = (starts_left_ + kDearerFused - 1) / kDearerFused;
  two_grains_ = operators_.has(Operator::kBicrystal) && random.chance(kTwoGrainsChance);
  imposed_.clear();
  if (operators_.has(Operator::kSymmetric) && random.chance(kSymmetricChance.of(problem_)))
    imposed_ = draw_subgroup(symmetries_, problem_.dim(), random);
}

std::pair<Balls, Operator> Opening::next(const Solution& best, Random& random) {
  --starts_left_;
  const double mean = best.balls.mean_radius();
  const double radius = mean > kLeastRadius * problem_.length ? mean : problem_.length;
  if (fused_) {
    Balls grains = fuse_grains(*problem_.walls, problem_.size(), radius, random, stop_);
    if (grains.size() >= kLeastFusedShare * problem_.size())
      return {recounted(problem_, std::move(grains), random), Operator::kPolycrystal};
  }
  auto start = any_start(problem_, operators_, radius, random);
  if (two_grains_)
    start = {
        graft(problem_, start.first, any_start(problem_, operators_, radius, random).first, random),
        Operator::kBicrystal};
  if (imposed_.size() > 1)
    start = {recounted(problem_, symmetrised(start.first, imposed_, random), random),
             Operator::kSymmetric};
  return start;
}

}  // namespace malfatti
