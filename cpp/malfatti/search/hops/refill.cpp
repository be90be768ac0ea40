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

}  // namespace

Refill::Refill(const Problem& problem, const Stop& stop)
    : problem_(problem), stop_(stop), ranking_(problem.ranking()), relaxer_(stop) {}

void Refill::try_once(std::shared_ptr<const Solution>& best, Random& random) {
  if (!current_ || random.chance(kBackToBestChance)) current_ = best;
  const Balls head = rearranged_head(random);
  if (!worth_filling(head, random)) return;
  Solution filled = complete_greedily(problem_, head, random, stop_);

  // Letting all balls give way to each other gains about as much as the last few are worth.
  const Index last = ranking_.back();
  const double slack = problem_.weights[last] * problem_.worth(current_->balls.radii[last]);
  const bool changed = std::abs(filled.value - current_->value) > kSameValue * current_->value;
  if (changed && filled.value > best->value - slack && problem_.size() <= kMostPolished) {
    filled = polish(problem_, filled.balls, stop_, kQuickBudget);
  }
  if (filled.value > current_->value - random.exponential(slack)) {
    current_ = std::make_shared<Solution>(filled);
  }
  keep_better(best, std::move(filled));
}

Problem Refill::first_balls(Index count) const { return problem_.select(first(ranking_, count)); }

// Feasible, and in the order of the ranking.
Balls Refill::rearranged_head(Random& random) {
  const Index count = std::min(1 + random.few(kLargestHead), problem_.size());
  const Problem head = first_balls(count);
  Balls balls =
      head.assign(current_->balls.select(first(descending_order(current_->balls.radii), count)));
  if (random.chance(kFreshHeadChance)) {
    balls = random_start(head, random);
  } else if (random.chance(kMoveChance)) {
    make_move(head, balls, 0, random);
  }
  const RelaxOptions first_stage{.softness = random.log_uniform(kHeadSoftness),
                                 .tolerance = kHeadTolerance,
                                 .most_steps = kHeadSteps};
  const double next = relaxer_.stiffen(head, balls, first_stage, kHeadStiffening, kStiffestHead);
  return head.assign(
      harden(head, std::move(balls), kHeadStiffening * next, stop_, kQuickBudget).balls);
}

bool Refill::worth_filling(const Balls& head, Random& random) const {
  if (problem_.size() <= kPreviewAbove) return true;
  const Problem preview = first_balls(kPreview);
  const double held = preview.value(
      current_->balls.select(first(descending_order(current_->balls.radii), kPreview)).radii);
  const double found = complete_greedily(preview, head, random, stop_).value;
  return found > held - kPreviewLoss * (current_->value - held) &&
         std::abs(found - held) > kSameValue * held;
}

}  // namespace malfatti
