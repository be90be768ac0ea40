#include "malfatti/search/strategies/refill.hpp"

#include <utility>

#include "malfatti/search/arrangements/greedy.hpp"
#include "malfatti/search/moves/local_moves.hpp"
#include "malfatti/search/starts/random_start.hpp"
#include "malfatti/search/strategies/hardener.hpp"

namespace malfatti {
namespace {

constexpr double kBackToBestChance = 0.02;
constexpr double kSameValue = 1e-9;  // relative: a smaller change is the same packing again
constexpr double kSameHead = 1e-9;   // in inradii
constexpr std::size_t kMostRemembered = 100'000;
// The head is the largest balls. It starts afresh, or else makes a move, or else only relaxes.
constexpr Index kLargestHead = 60;
constexpr double kFreshHeadChance = 0.2;
constexpr double kHeadMoveChance = 0.9;
// It is then stiffened in stages, until harden() takes over.
constexpr Range kHeadSoftness{0.01, 0.2};
constexpr double kHeadStiffening = 5;
constexpr double kStiffestHead = 1e-3;
constexpr double kHeadTolerance = 1e-3;
constexpr Index kHeadSteps = 200;
// Filling is dear, so where there are many balls a head is first judged by the largest few.
constexpr Index kPreview = 200;
constexpr Index kPreviewAbove = 2 * kPreview;
// The loss allowed, as a share of what the other balls are worth.
constexpr double kPreviewLoss = 0.02;
constexpr Index kMostPolished = 200;  // larger fillings are judged unpolished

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

Refill::Refill(Workspace& work, const Solution& greedy)
    : work_(work), problem_(work.problem), ranking_(problem_.ranking()) {
  if (greedy.feasible()) remember(Balls(problem_.dim()), greedy.balls);
}

void Refill::trial() {
  Random& random = work_.random;
  Incumbent& best = work_.best;
  if (!current_ || random.chance(kBackToBestChance)) current_ = best.solution;
  const Balls head = rearranged_head();
  if (!worth_filling(head)) return work_.statistics.count(Operator::kRefill);
  Solution filled = complete_greedily(problem_, head, random, work_.stop);
  remember(head, filled.balls);

  // Letting all balls give way to each other gains about as much as the last few are worth.
  const Index last = ranking_.back();
  const double slack = problem_.weights[last] * problem_.worth(current_->balls.radii[last]);
  const bool changed = std::abs(filled.value - current_->value) > kSameValue * current_->value;
  if (changed && filled.value > best->value - slack && problem_.size() <= kMostPolished) {
    filled = polish(problem_, filled.balls, work_.stop, kQuickBudget);
  }
  const bool accepted = filled.value > current_->value - random.exponential(slack);
  if (accepted) current_ = std::make_shared<Solution>(filled);
  best.offer(std::move(filled), Operator::kRefill);
  work_.statistics.count(Operator::kRefill, accepted);
}

Problem Refill::first_balls(Index count) const { return problem_.select(first(ranking_, count)); }

// Feasible, and in the order of the ranking.
Balls Refill::rearranged_head() {
  Random& random = work_.random;
  const Index count = std::min(1 + random.few(kLargestHead), problem_.size());
  const Problem head = first_balls(count);
  Balls balls = head.assign(largest(current_->balls, count));
  if (random.chance(kFreshHeadChance)) {
    balls = random_start(head, random);
  } else if (random.chance(kHeadMoveChance)) {
    make_local_move(work_, head, balls);
  }
  const RelaxOptions first_stage{.softness = random.log_uniform(kHeadSoftness),
                                 .tolerance = kHeadTolerance,
                                 .most_steps = kHeadSteps};
  const double last =
      work_.relaxer.stiffen(head, balls, first_stage, kHeadStiffening, kStiffestHead)
          .value_or(kStiffestHead);
  return head.assign(harden(head, std::move(balls), last, work_.stop, kQuickBudget).balls);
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

bool Refill::worth_filling(const Balls& head) const {
  if (filled_heads_.contains(signatures(head).back())) return false;
  if (problem_.size() <= kPreviewAbove) return true;
  const Problem preview = first_balls(kPreview);
  const double held = preview.value(largest(current_->balls, kPreview).radii);
  const double found = complete_greedily(preview, head, work_.random, work_.stop).value;
  return found > held - kPreviewLoss * (current_->value - held) &&
         std::abs(found - held) > kSameValue * held;
}

}  // namespace malfatti
