#include "malfatti/search/search.hpp"

#include <utility>

#include "malfatti/local/hard/interior_point.hpp"
#include "malfatti/local/refine.hpp"
#include "malfatti/search/hops/corners.hpp"
#include "malfatti/search/hops/refill.hpp"
#include "malfatti/search/hops/walk.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/greedy.hpp"
#include "malfatti/search/starts/starts.hpp"
#include "malfatti/support/rounding.hpp"
#include "malfatti/support/team.hpp"
#include "malfatti/support/threads.hpp"

namespace malfatti {

using namespace settings::batches;
using namespace settings::last_polish;
using settings::kQuickBudget;

namespace {

// Kept back from a time limit for the last polish, whose cost follows the cube of a cross-section.
double polishing_time(const Problem& problem, double limit) {
  return std::min(kLargestTimeShare * limit, kSecondsPerSectionWork * cross_section_work(problem) +
                                                 kSecondsPerBall * problem.size());
}

// The largest radius over the median.
double spread(const Balls& balls) {
  const std::vector<Index> order = descending_order(balls.radii);
  return balls.radii[order.front()] / std::max(balls.radii[order[order.size() / 2]], kTiny);
}

}  // namespace

Search::Search(const Problem& problem, SearchOptions options, const Stop& stop)
    : problem_(problem),
      options_(std::move(options)),
      stop_(stop),
      exploring_(stop.remaining() - polishing_time(problem, stop.remaining()), &stop),
      symmetries_(find_symmetries(*problem.walls)),
      enough_(std::min(options_.target, problem.ceiling())) {}

SearchSummary Search::summary() const {
  const std::scoped_lock lock(mutex_);
  return summary_;
}

void Search::run() {
  const Team team(options_.workers);
  Statistics own;
  find_first_packing();
  enlist_explorers();
  own.count(Operator::kFirstPacking);
  explore();
  Statistics last;
  if (!harden_contender(dismiss_explorers())) polish_best();
  last.count(Operator::kPolish);

  const std::scoped_lock lock(mutex_);
  summary_.statistics.add(own);
  summary_.statistics.add(last);
  summary_.stop = stop_reason();
  summary_.polish_skipped = !summary_.best->converged && summary_.best->contacts.empty();
}

void Search::finish() {
  const std::scoped_lock lock(mutex_);
  finished_by_caller_ = true;
  exploring_.request();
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
    if (start.size() != problem_.size()) start = resized_start(problem_, start, random);
    Solution refined = refine(problem_, start, exploring_, final_budget());
    start = refined.balls;
    submit(std::move(refined));
  }
  if (!summary_.best->feasible()) submit(shrunk_to_fit(problem_, plain_start(problem_, random)));
}

Index Search::explorer_count() const {
  if (crowded() && problem_.by_radii()) return 1;
  // With an iteration budget, the workers must have no say in this.
  if (reproducible())
    return std::clamp(expected_trials() / kTrialsPerExplorer, kFewestExplorers, kMostExplorers);
  return std::max<Index>(options_.workers, problem_.by_volume() ? kFewestExplorers : 1);
}

void Search::enlist_explorers() {
  const Index count = explorer_count();
  const OperatorSet operators = options_.operators;
  const bool can_refill = greedy_ && summary_.best->feasible() && operators.has(Operator::kRefill);
  const bool can_walk = !can_refill || spread(summary_.best->balls) < kWidestSpread;
  // Plain rows seldom hold just k balls, and can often grow into their vacancies.
  const bool rows_may_grow = problem_.tied() && !Cooling::suits(problem_) &&
                             problem_.size() >= settings::rows::kFewestBalls &&
                             summary_.best->feasible();
  for (Index e = 0; e < count; ++e) {
    if (can_refill && (e % 2 == 1 || !can_walk)) {
      explorers_.push_back(std::make_unique<Refill>(problem_, operators, exploring_, *greedy_));
    } else {
      const Balls* start =
          options_.start && (e + 1) % kFreshEvery != 0 ? &*options_.start : nullptr;
      if (start == nullptr && e == 0 && rows_may_grow) start = &summary_.best->balls;
      explorers_.push_back(
          std::make_unique<Walk>(problem_, symmetries_, operators, exploring_, start));
    }
  }
  if (Corners::suits(problem_) && operators.has(Operator::kCode))
    explorers_.push_back(std::make_unique<Corners>(problem_, exploring_));
  for (const std::unique_ptr<Explorer>& explorer : explorers_) plan(*explorer);
}

// Either each thread has an explorer, or all are the team of the only one.
void Search::explore() {
  std::optional<Team> alone;
  if (!crowded()) alone.emplace(1);
  run_on_threads(std::min<Index>(options_.workers, std::ssize(batches_)), [this] { work(); });
  if (failure_) std::rethrow_exception(failure_);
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
    Random random(options_.seed, batch.number + 1);
    batch.explorer->take_statistics();  // restarts its stopwatch
    const Index planned = std::exchange(batch.trials, 0);
    while (batch.trials < planned && !exploring_.fired() && batch.best->value < enough_) {
      batch.explorer->try_once(batch.best, random);
      ++batch.trials;
    }
    batch.statistics = batch.explorer->take_statistics();
    return nullptr;
  } catch (...) {  // Out of memory, say. The other workers must not wait for this batch for ever.
    return std::current_exception();
  }
}

void Search::plan(Explorer& explorer) {
  const Index longest =
      std::clamp<Index>(kMostCoordinates / (problem_.size() * problem_.dim()), 1, kMostTrials);
  const Index round = batches_planned_ / std::ssize(explorers_);
  const Index trials = std::min(
      {kFirstTrials + kMoreTrialsPerRound * round, longest, options_.iterations - trials_planned_});
  if (trials == 0 || satisfied() || out_of_patience_ || exploring_.fired()) return;
  batches_.push_back({&explorer, batches_planned_++, trials, {summary_.best}});
  trials_planned_ += trials;
}

void Search::merge_finished() {
  for (auto batch = batches_.begin(); batch != batches_.end();) {
    if (!batch->done) {
      if (reproducible()) return;
      ++batch;
      continue;
    }
    summary_.statistics.add(batch->statistics);
    // What later batches found by then depends on the threads.
    if (!satisfied()) {
      summary_.iterations += batch->trials;
      offer(batch->best);
      if (satisfied()) exploring_.request();
      // The batches that are planned still run, so that the threads have no say in the result.
      if (summary_.iterations - last_gain_ >= options_.patience) out_of_patience_ = true;
      plan(*batch->explorer);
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

// Frees their memory for the last polish, and returns the best that they have left.
Contender Search::dismiss_explorers() {
  Contender top;
  for (const std::unique_ptr<Explorer>& explorer : explorers_) {
    if (Contender own = explorer->contender(); own.forecast > top.forecast) top = std::move(own);
  }
  explorers_.clear();
  return top;
}

// Returns whether that gave the best packing.
bool Search::harden_contender(Contender top) {
  if (satisfied() || top.forecast <= summary_.best->value || (stop_.fired() && crowded()))
    return false;
  const auto hardened = std::make_shared<Solution>(
      settle_and_harden(problem_, std::move(top.balls), top.softness, stop_, final_budget()));
  const std::scoped_lock lock(mutex_);
  offer({hardened, top.source});
  return summary_.best == hardened;
}

void Search::polish_best() {
  const std::shared_ptr<const Solution> best = summary_.best;
  if (!best->feasible() || best->converged || stop_.fired()) return;
  // Whoever gave a target wants it reached soon, and not the last digits of thousands of balls.
  if (best->value >= options_.target && problem_.size() * problem_.dim() > kMostCoordinatesAtTarget)
    return;
  HardeningBudget budget = final_budget();
  if (problem_.by_volume()) {
    // Greedy's balls are wedged already, and stiffening them would gain nothing.
    if (!affords_newton(problem_, best->balls, stop_, budget)) return;
    budget = kAnyNewtonWork;  // so as not to count again
    budget.persistent =
        !reproducible() || problem_.size() * problem_.dim() <= kMostPersistentByVolume;
  }
  auto polished = std::make_shared<Solution>(polish(problem_, best->balls, stop_, budget));
  if (problem_.by_volume() && !polished->beats(*best)) {
    // Only the multipliers are new. This keeps the result from falling a rounding error below
    // greedy.
    polished->balls = best->balls;
    polished->value = best->value;
  }
  const std::scoped_lock lock(mutex_);
  offer({polished, Operator::kPolish});
  summary_.best = polished;
}

// In proportion to the search: by its time limit, or else by its balls and trials.
HardeningBudget Search::final_budget() const {
  const double per_ball = std::min(problem_.by_volume() ? kWorkPerBallByVolume : kWorkPerBall,
                                   kWorkPerBallAndTrial * static_cast<double>(expected_trials()));
  const double work = reproducible() ? std::max(kLeastWork, per_ball * problem_.size())
                                     : newton_work_within(stop_.remaining());
  const Index trials = std::min(expected_trials(), kFullBudget.steps);
  HardeningBudget budget{
      .newton_work = std::clamp(work, kQuickBudget.newton_work, kFullBudget.newton_work),
      .steps = std::min(kQuickBudget.steps + kStepsPerTrial * trials, kFullBudget.steps)};
  if (reproducible() && problem_.by_radii()) {  // No clock would end a polish that goes badly.
    const double share = cross_section_work(problem_) / work;
    budget.persistent = share < kPersistentShare;
    if (share > kHopelessShare) budget.newton_work = kQuickBudget.newton_work;
  }
  return budget;
}

bool Search::crowded() const { return problem_.size() >= kFewestForTeam; }

// Patience stands in for the budget only where there is no other.
Index Search::expected_trials() const {
  const bool only_patience =
      options_.iterations == SearchOptions::kEndless && stop_.remaining() == kInfinity;
  return only_patience ? options_.patience : options_.iterations;
}

bool Search::reproducible() const { return expected_trials() < SearchOptions::kEndless; }

StopReason Search::stop_reason() const {
  using enum StopReason;
  if (stop_.requested()) return kInterrupted;
  if (summary_.best->value >= options_.target) return kTarget;
  if (satisfied()) return kBound;
  if (summary_.iterations == options_.iterations) return kIterations;
  if (out_of_patience_) return kPatience;
  return finished_by_caller_ ? kCallback : kTimeLimit;
}

bool Search::satisfied() const { return summary_.best->value >= enough_; }

}  // namespace malfatti
