#include "malfatti/search/strategies/annealing.hpp"

#include <utility>

#include "malfatti/search/strategies/hopper.hpp"

namespace malfatti {
namespace {

constexpr Range kCooledSoftness{0.003, 0.02};
// Reheating pays most between these counts of balls. Fewer are soon cooled afresh, and for more a
// longer cooling gains more.
constexpr Range kReheatChance{0.25, 0.85};
constexpr Range kReheatingFrom{15, 40};
constexpr Index kMostArchived = 300;
constexpr double kReheatBestChance = 0.15;  // rather than an archived packing

}  // namespace

Annealing::Annealing(Workspace& work, double share, const Balls* start)
    : work_(work),
      cooling_(work, share),
      swap_hops_(work),
      hardener_(work),
      archive_(work.symmetries) {
  if (start != nullptr && work.operators.has(Operator::kReheating)) start_ = *start;
}

void Annealing::trial() {
  if (swap_hops_.running()) {
    swap();
  } else {
    cool();
  }
  hardener_.harden_due();
}

void Annealing::cool() {
  if (!cooled_by_) {
    const Balls* earlier = to_reheat();
    cooling_.begin(earlier);
    cooled_by_ = earlier != nullptr ? Operator::kReheating : Operator::kCooling;
  }
  const Operator source = *cooled_by_;
  if (!cooling_.advance()) return work_.statistics.count(source);
  cooled_by_.reset();
  const std::optional<Optimum> cooled = settled(cooling_.finish(), source, -kInfinity);
  if (!cooled || work_.problem.size() > kMostArchived) return;
  if (const std::optional<Optimum> stiff = as_archived(work_, *cooled))
    archive_.offer(stiff->balls, stiff->relaxed.forecast,
                   same_merit(work_.problem, kArchiveSoftness));
  swap_hops_.follow(cooled->balls);
  work_.statistics.count(Operator::kSelection);
}

void Annealing::swap() {
  std::optional<Balls> balls = swap_hops_.advance();
  if (!balls) return work_.statistics.count(Operator::kSwapHops);
  settled(std::move(*balls), Operator::kSwapHops, work_.best->value);
}

const Balls* Annealing::to_reheat() {
  if (std::exchange(first_, false)) return start_ ? &*start_ : nullptr;
  const Index k = work_.problem.size();
  const double chance = std::lerp(kReheatChance.low, kReheatChance.high,
                                  k > kMostArchived ? 0 : kReheatingFrom.share(k));
  if (!work_.best->feasible() || !work_.draws(Operator::kReheating, chance)) return nullptr;
  return archive_.size() == 0 || work_.random.chance(kReheatBestChance) ? &work_.best->balls
                                                                        : &archive_.revisit();
}

// Counts the trial, and passes its optimum on to the hardener.
std::optional<Optimum> Annealing::settled(Balls balls, Operator source, double needed) {
  const RelaxOptions options{.softness = work_.random.log_uniform(kCooledSoftness),
                             .needed = needed};
  std::optional<Optimum> found = settle(work_, work_.problem, std::move(balls), options);
  work_.statistics.count(source, found.has_value());
  if (!found) return found;
  found->source = source;
  hardener_.consider(*found);
  return found;
}

}  // namespace malfatti
