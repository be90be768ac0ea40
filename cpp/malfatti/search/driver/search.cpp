#include "malfatti/search/driver/search.hpp"

#include <utility>

#include "malfatti/local/refine.hpp"
#include "malfatti/search/arrangements/greedy.hpp"
#include "malfatti/search/arrangements/resize.hpp"
#include "malfatti/search/driver/last_polish.hpp"
#include "malfatti/search/starts/lattice_start.hpp"
#include "malfatti/search/strategies/annealing.hpp"
#include "malfatti/search/strategies/blend.hpp"
#include "malfatti/search/strategies/corners.hpp"
#include "malfatti/search/strategies/refill.hpp"
#include "malfatti/search/strategies/walk.hpp"
#include "malfatti/support/rounding.hpp"
#include "malfatti/support/team.hpp"
#include "malfatti/support/threads.hpp"

namespace malfatti {
namespace {

// Under an iteration budget, the budget alone sets the number of explorers.
constexpr double kTrialsPerExplorer = 100;
constexpr Range kExplorers{2, 16};  // under volume, at least a walk and a refill
// Among this many balls trials are few, and all threads work on one packing.
constexpr Index kFewestForTeam = 30'000;
constexpr Index kFreshEvery = 4;  // one explorer in so many ignores a given start
// Soft balls need one scale of size: no walk if greedy's largest radius is this many medians.
constexpr double kWidestSpread = 12;
// Batches start short, for small budgets and early targets, and grow to some milliseconds: up to so
// many trials, or trials times k times n.
constexpr Index kLongestBatch = 256;
constexpr Index kBatchCoordinates = 3000;
// Whoever gave a target wants it reached soon, and not the last digits of more coordinates.
constexpr Index kMostPolishedAtTarget = 900;

// The largest radius over the median.
double spread(const Balls& balls) {
  const std::vector<Index> order = descending_order(balls.radii);
  return balls.radii[order.front()] / std::max(balls.radii[order[order.size() / 2]], kTiny);
}

// The share of the trials that go to cooling. Few balls also need hops, which carry a large one to
// another part of the container.
double cooled_share(const Problem& problem, const OperatorSet& operators) {
  constexpr Range kBalls{10, 30};
  if (!operators.has(Operator::kCooling)) return 0;
  return disorder(problem) * (1 + kBalls.share(problem.size())) / 2;
}

std::unique_ptr<Explorer> walk_or_annealing(Workspace& work, const Balls* start) {
  const double share = cooled_share(work.problem, work.operators);
  if (share == 0) return std::make_unique<Walk>(work, start);
  auto annealing = std::make_unique<Annealing>(work, share, start);
  if (share == 1) return annealing;
  return std::make_unique<Blend>(std::move(annealing), std::make_unique<Walk>(work, start), share);
}

}  // namespace

Search::Search(const Problem& problem, SearchOptions options, const Stop& stop)
    : problem_(problem),
      options_(std::move(options)),
      stop_(stop),
      exploring_(stop.remaining() - polishing_time(problem, stop.remaining()), &stop),
      symmetries_(find_symmetries(*problem.walls)),
      operators_(problem, options_.without),
      enough_(std::min(options_.target, problem.ceiling())),
      counted_trials_(options_.iterations || stop.remaining() < kInfinity ? options_.iterations
                                                                          : options_.patience) {}

void Search::run() {
  const Team team(options_.workers);
  Statistics before;
  find_first_packing();
  if (abandoning() == nullptr || !exploring_.fired()) enlist_explorers();
  before.count(Operator::kFirstPacking);
  explore();
  Statistics after;
  Abandonable::run(abandoning(), [this] { polish(); });
  after.count(Operator::kPolish);

  const std::scoped_lock lock(mutex_);
  summary_.statistics.add(before);
  summary_.statistics.add(after);
  summary_.stop = stop_reason();
  summary_.polish_skipped = !summary_.best->converged && summary_.best->contacts.empty();
}

void Search::finish() {
  const std::scoped_lock lock(mutex_);
  finished_by_caller_ = true;
  exploring_.request();
}

SearchSummary Search::summary() const {
  const std::scoped_lock lock(mutex_);
  return summary_;
}

void Search::find_first_packing() {
  Random random(options_.seed);
  const auto submit = [&](Solution solution) {
    const std::scoped_lock lock(mutex_);
    offer({std::make_shared<Solution>(std::move(solution)), Operator::kFirstPacking});
  };
  if (problem_.size() == 1) {
    Balls inscribed(problem_.dim(), 1);
    inscribed.radii[0] = 1;
    return submit(shrunk_to_fit(problem_, std::move(inscribed)));
  }
  if (problem_.by_volume()) {
    submit(greedy(problem_, stop_));
    greedy_ = summary_.best;
  }
  if (options_.start) {
    Balls& start = *options_.start;
    if (start.size() != problem_.size()) start = resized(problem_, start, random);
    Solution refined =
        refine(problem_, start, exploring_, polishing_budget(problem_, stop_, counted_trials_));
    start = refined.balls;
    submit(std::move(refined));
  }
  if (!summary_.best->feasible()) submit(shrunk_to_fit(problem_, plain_start(problem_, random)));
}

Index Search::explorer_count() const {
  if (crowded() && problem_.by_radii()) return 1;
  if (!counted_trials_)
    return std::max<Index>(options_.workers, problem_.by_volume() ? kExplorers.low : 1);
  // One slow cooling gains more than several fast ones.
  const double each =
      std::max(kTrialsPerExplorer, cooled_share(problem_, operators_) * longest_cooling(problem_));
  return static_cast<Index>(kExplorers.clamp(static_cast<double>(*counted_trials_) / each));
}

Search::Lane& Search::add_lane() {
  lanes_.push_back({{problem_, symmetries_, operators_, exploring_}});
  return lanes_.back();
}

void Search::enlist_explorers() {
  const Solution& first = *summary_.best;
  const bool can_refill = operators_.has(Operator::kRefill) && greedy_ && first.feasible();
  const bool can_walk = !can_refill || spread(first.balls) < kWidestSpread;
  // Plain rows seldom hold just k balls, and can often grow into their vacancies.
  const bool rows_may_grow = disorder(problem_) < 1 && problem_.tied() &&
                             problem_.size() >= kFewestInRows && first.feasible();
  for (Index e = 0, count = explorer_count(); e < count; ++e) {
    const Balls* start = options_.start && (e + 1) % kFreshEvery != 0 ? &*options_.start : nullptr;
    if (start == nullptr && e == 0 && rows_may_grow) start = &first.balls;
    Lane& lane = add_lane();
    lane.explorer = can_refill && (e % 2 == 1 || !can_walk)
                        ? std::make_unique<Refill>(lane.work, *greedy_)
                        : walk_or_annealing(lane.work, start);
  }
  if (operators_.has(Operator::kCode)) {
    Lane& lane = add_lane();
    lane.explorer = std::make_unique<Corners>(lane.work);
  }
  // Each has a fixed part of an iteration budget, so that it can pace itself.
  Index undealt = options_.iterations.value_or(0);
  Index lanes_left = std::ssize(lanes_);
  for (Lane& lane : lanes_) {
    const Index own = (undealt + lanes_left - 1) / lanes_left;
    if (options_.iterations) lane.work.trials_left = static_cast<double>(own);
    undealt -= own;
    --lanes_left;
    plan(lane);
  }
}

// Either each thread has an explorer, or all are the team of the only one.
void Search::explore() {
  std::optional<Team> alone;
  if (!crowded()) alone.emplace(1);
  run_on_threads(std::min<Index>(options_.workers, std::ssize(batches_)), [this] { work(); });
  if (failure_) std::rethrow_exception(failure_);
}

void Search::plan(Lane& lane) {
  const Index longest =
      std::clamp<Index>(kBatchCoordinates / (problem_.size() * problem_.dim()), 1, kLongestBatch);
  const Index round = 1 + batches_planned_ / std::ssize(lanes_);
  const auto trials =
      static_cast<Index>(std::min<double>(std::min(2 * round, longest), lane.work.trials_left));
  if (trials == 0 || satisfied() || out_of_patience_ || exploring_.fired()) return;
  lane.work.random = Random(options_.seed, ++batches_planned_);
  lane.work.best = {summary_.best};
  batches_.push_back({&lane, trials});
}

void Search::work() {
  std::unique_lock lock(mutex_);
  const auto waiting = [&] {
    return std::find_if(batches_.begin(), batches_.end(),
                        [](const Batch& b) { return !b.started; });
  };
  while (true) {
    changed_.wait(lock, [&] { return batches_.empty() || waiting() != batches_.end(); });
    if (batches_.empty()) return;
    Batch& batch = *waiting();
    batch.started = true;
    lock.unlock();
    const std::exception_ptr failure = make_trials(batch);
    lock.lock();
    if (failure) {
      failure_ = failure;
      exploring_.request();
    }
    batch.done = true;
    merge_finished();
    changed_.notify_all();
  }
}

std::exception_ptr Search::make_trials(Batch& batch) const {
  try {
    Workspace& work = batch.lane->work;
    work.statistics = {};
    const Index planned = std::exchange(batch.trials, 0);
    while (batch.trials < planned && !exploring_.fired() && work.best->value < enough_) {
      Abandonable::run(abandoning(), [&] { batch.lane->explorer->trial(); });
      ++batch.trials;
      --work.trials_left;
    }
    return nullptr;
  } catch (...) {  // Out of memory, say. The other workers must not wait for this batch for ever.
    return std::current_exception();
  }
}

void Search::merge_finished() {
  for (auto batch = batches_.begin(); batch != batches_.end();) {
    if (!batch->done) {
      if (counted_trials_) return;
      ++batch;
      continue;
    }
    summary_.statistics.add(batch->lane->work.statistics);
    if (!satisfied()) {  // What later batches found by then depends on the threads.
      summary_.iterations += batch->trials;
      offer(batch->lane->work.best);
      if (satisfied()) exploring_.request();
      // The batches that are planned still run, so that the threads have no say in the result.
      if (options_.patience && summary_.iterations - last_gain_ >= *options_.patience)
        out_of_patience_ = true;
      plan(*batch->lane);
    }
    batch = batches_.erase(batch);
  }
}

void Search::offer(const Incumbent& found) {
  if (!found->beats(*summary_.best)) return;
  summary_.best = found.solution;
  summary_.history.push_back({stop_.elapsed(), found->value});
  ++summary_.statistics[found.source].improved_best;
  last_gain_ = summary_.iterations;
}

void Search::polish() {
  if (harden_unfinished()) return;
  const std::shared_ptr<const Solution> best = summary_.best;
  if (!best->feasible() || best->converged || stop_.fired()) return;
  if (best->value >= options_.target && problem_.size() * problem_.dim() > kMostPolishedAtTarget)
    return;
  std::optional<Solution> polished = last_polish(problem_, *best, stop_, counted_trials_);
  if (!polished) return;
  const Incumbent found{std::make_shared<Solution>(std::move(*polished)), Operator::kPolish};
  const std::scoped_lock lock(mutex_);
  offer(found);
  summary_.best = found.solution;  // for its multipliers, even if it is no better
}

// The best optimum that the explorers have left. Returns whether it became the best packing.
bool Search::harden_unfinished() {
  if (stop_.fired() && crowded()) return false;
  Optimum top;
  for (const Lane& lane : lanes_) {
    if (Optimum own = lane.explorer->unfinished(); own.relaxed.forecast > top.relaxed.forecast)
      top = std::move(own);
  }
  lanes_.clear();  // The polish needs their memory.
  if (satisfied() || top.relaxed.forecast <= summary_.best->value) return false;
  const auto hardened = std::make_shared<Solution>(
      settle_and_harden(problem_, std::move(top.balls), top.softness, stop_,
                        polishing_budget(problem_, stop_, counted_trials_)));
  const std::scoped_lock lock(mutex_);
  offer({hardened, top.source});
  return summary_.best == hardened;
}

StopReason Search::stop_reason() const {
  using enum StopReason;
  if (stop_.requested()) return kInterrupted;
  if (summary_.best->value >= options_.target) return kTarget;
  if (satisfied()) return kBound;
  if (summary_.iterations == options_.iterations) return kIterations;
  if (out_of_patience_) return kPatience;
  return finished_by_caller_ ? kCallback : kTimeLimit;
}

bool Search::crowded() const { return problem_.size() >= kFewestForTeam; }

const Stop* Search::abandoning() const {
  return problem_.size() >= kFewestAbandoned ? &stop_ : nullptr;
}

bool Search::satisfied() const { return summary_.best->value >= enough_; }

}  // namespace malfatti
