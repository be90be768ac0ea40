#include "malfatti/search/hops/refill.hpp"

#include <utility>

#include "malfatti/local/harden.hpp"
#include "malfatti/search/hops/moves.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/greedy.hpp"
#include "malfatti/search/starts/starts.hpp"

namespace malfatti {

using namespace settings::refill;
using settings::kQuickBudget;

namespace {

std::vector<Index> first(const std::vector<Index>& order, Index count) {
  return {order.begin(), order.begin() + count};
}

Balls largest(const Balls& balls, Index count) {
  return balls.select(first(descending_order(balls.radii), count));
}

// For each count of the first balls, a number that tells their places from any others, whatever
// their order.
std::vector<std::int64_t> signatures(const Balls& balls) {
  std::vector<std::int64_t> all;
  double sum = 0;
  for (Index i = 0; i < balls.size(); ++i) {
    double phase = 1;
    for (int d = 0; d < balls.dim; ++d) phase += std::sqrt(d + 1) * balls.center(i)[d];
    sum += balls.radii[i] * (2 + std::sin(phase));
    all.push_back(std::llround(sum / kSameHead));
  }
  return all;
}

}  // namespace

Refill::Refill(const Problem& problem, OperatorSet operators, const Stop& stop,
               const Solution& greedy)
    : problem_(problem),
      operators_(operators),
      stop_(stop),
      ranking_(problem.ranking()),
      relaxer_(stop) {
  if (greedy.feasible()) remember(Balls(problem.dim()), greedy.balls);
}

void Refill::try_once(Incumbent& best, Random& random) {
  if (!current_ || random.chance(kBackToBestChance)) current_ = best.solution;
  const Balls head = rearranged_head(random);
  if (!worth_filling(head, random)) return statistics_.count(Operator::kRefill);
  Solution filled = complete_greedily(problem_, head, random, stop_);
  remember(head, filled.balls);

  // Letting all balls give way to each other gains about as much as the last few are worth.
  const Index last = ranking_.back();
  const double slack = problem_.weights[last] * problem_.worth(current_->balls.radii[last]);
  const bool changed = std::abs(filled.value - current_->value) > kSameValue * current_->value;
  if (changed && filled.value > best->value - slack && problem_.size() <= kMostPolished) {
    filled = polish(problem_, filled.balls, stop_, kQuickBudget);
  }
  const bool accepted = filled.value > current_->value - random.exponential(slack);
  if (accepted) current_ = std::make_shared<Solution>(filled);
  best.offer(std::move(filled), Operator::kRefill);
  statistics_.count(Operator::kRefill, accepted);
}

Problem Refill::first_balls(Index count) const { return problem_.select(first(ranking_, count)); }

// Feasible, and in the order of the ranking.
Balls Refill::rearranged_head(Random& random) {
  const Index count = std::min(1 + random.few(kLargestHead), problem_.size());
  const Problem head = first_balls(count);
  Balls balls = head.assign(largest(current_->balls, count));
  if (random.chance(kFreshHeadChance)) {
    balls = random_start(head, random);
  } else if (random.chance(kMoveChance)) {
    make_move(head, operators_, balls, 0, random);
  }
  const RelaxOptions first_stage{.softness = random.log_uniform(kHeadSoftness),
                                 .tolerance = kHeadTolerance,
                                 .most_steps = kHeadSteps};
  const double next = relaxer_.stiffen(head, balls, first_stage, kHeadStiffening, kStiffestHead);
  return head.assign(
      harden(head, std::move(balls), kHeadStiffening * next, stop_, kQuickBudget).balls);
}

// Most heads come again and again. Where greedy misses next to no hole, filling one anew would give
// the same, and so would any longer head of that filling.
void Refill::remember(const Balls& head, const Balls& filled) {
  if (problem_.dim() != 2 || !problem_.walls->convex()) return;
  if (filled_heads_.size() > kMostRemembered) filled_heads_.clear();
  if (head.size() > 0) filled_heads_.insert(signatures(head).back());
  const auto longer = signatures(largest(filled, std::min(kLargestHead + 1, filled.size())));
  filled_heads_.insert(longer.begin() + head.size(), longer.end());
}

bool Refill::worth_filling(const Balls& head, Random& random) const {
  if (filled_heads_.contains(signatures(head).back())) return false;
  if (problem_.size() <= kPreviewAbove) return true;
  const Problem preview = first_balls(kPreview);
  const double held = preview.value(largest(current_->balls, kPreview).radii);
  const double found = complete_greedily(preview, head, random, stop_).value;
  return found > held - kPreviewLoss * (current_->value - held) &&
         std::abs(found - held) > kSameValue * held;
}

}  // namespace malfatti
