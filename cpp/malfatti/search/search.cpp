#include "malfatti/search/search.hpp"

#include <future>
#include <utility>

#include "malfatti/local/refine.hpp"
#include "malfatti/search/greedy.hpp"
#include "malfatti/search/starts.hpp"
#include "malfatti/search/walk.hpp"

namespace malfatti {

Search::Search(const Instance& instance, SearchOptions options, const Stop& stop)
    : instance_(instance),
      options_(std::move(options)),
      stop_(stop),
      exploring_(kInfinity, &stop),
      enough_(std::min(options_.target, instance.ceiling())) {}

SearchSummary Search::summary() const {
  const std::scoped_lock lock(mutex_);
  return summary_;
}

void Search::run() {
  find_first_packing();
  for (Index e = 0; e < kExplorers; ++e) {
    const bool from_start = options_.start && e % 4 != 3;
    explorers_.push_back(
        std::make_unique<Walk>(instance_, exploring_, from_start ? &*options_.start : nullptr));
    if (!satisfied()) plan(e);
  }
  std::vector<std::future<void>> helpers;
  for (Index w = 1; w < std::min<Index>(options_.workers, planned_); ++w) {
    helpers.push_back(std::async(std::launch::async, [this] { work(); }));
  }
  work();
  for (std::future<void>& helper : helpers) helper.get();
  if (summary_.best->feasible() && !summary_.best->converged && !stop_.fired()) {
    auto polished = std::make_shared<Solution>(polish(instance_, summary_.best->balls, stop_));
    const std::scoped_lock lock(mutex_);
    offer(polished);
    summary_.best = polished;
  }
}

void Search::find_first_packing() {
  Random random(options_.seed);
  const auto submit = [&](Solution solution) {
    const std::scoped_lock lock(mutex_);
    offer(std::make_shared<Solution>(std::move(solution)));
  };
  if (options_.start) {
    if (options_.start->size() != instance_.size())
      options_.start = resized_start(instance_, *options_.start, random);
    Solution refined = refine(instance_, *options_.start, stop_);
    options_.start = refined.balls;
    submit(std::move(refined));
  }
  if (instance_.power > 1) submit(greedy(instance_, stop_));
  if (!summary_.best->feasible()) {
    Solution rough{.balls = random_start(instance_, random), .contacts = {}};
    rough.value = instance_.make_feasible(rough.balls);
    submit(std::move(rough));
  }
}

void Search::work() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return started_ < planned_ || merged_ == planned_; });
    if (started_ == planned_) return;
    const Index number = started_++;
    Batch& batch = batches_[number % kExplorers];
    lock.unlock();
    Random random(options_.seed, number + 1);
    Index made = 0;
    for (; made < batch.trials && !exploring_.fired() && batch.best->value < enough_; ++made) {
      explorers_[number % kExplorers]->try_once(batch.best, random);
    }
    lock.lock();
    batch.trials = made;
    batch.done = true;
    merge_finished();
    changed_.notify_all();
  }
}

// Batches start short, for small budgets and early targets, and grow to some milliseconds.
void Search::plan(Index number) {
  const Index longest = std::clamp<Index>(6000 / (instance_.size() * instance_.dim()), 1, 256);
  const Index trials =
      std::min({2 + 2 * (number / kExplorers), longest, options_.iterations - trials_planned_});
  if (trials == 0 || exploring_.fired()) return;
  batches_[number % kExplorers] = {.trials = trials, .best = summary_.best};
  trials_planned_ += trials;
  ++planned_;
}

void Search::merge_finished() {
  for (; merged_ < planned_ && batches_[merged_ % kExplorers].done; ++merged_) {
    if (satisfied()) continue;  // What later batches found by now depends on the threads.
    const Batch& batch = batches_[merged_ % kExplorers];
    summary_.iterations += batch.trials;
    offer(batch.best);
    if (satisfied()) exploring_.request();
    plan(merged_ + kExplorers);
  }
}

void Search::offer(const std::shared_ptr<const Solution>& solution) {
  if (!(solution->value > summary_.best->value * (1 + 1e-12))) return;
  summary_.best = solution;
  summary_.history.push_back({stop_.elapsed(), solution->value});
}

bool Search::satisfied() const { return summary_.best->value >= enough_; }

}  // namespace malfatti
