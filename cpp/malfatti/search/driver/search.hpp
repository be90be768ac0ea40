// The global search.
#pragma once

#include <array>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "malfatti/search/strategies/explorer.hpp"

namespace malfatti {

struct SearchOptions {
  std::uint64_t seed = 0;
  std::optional<Index> iterations;  // trials in all
  std::optional<Index> patience;    // trials without a gain
  double target = kInfinity;
  int workers = 1;
  std::optional<Balls> start;
  std::vector<Operator> without;
};

enum class StopReason {
  kIterations,
  kPatience,
  kTimeLimit,
  kTarget,
  kBound,
  kCallback,
  kInterrupted
};

struct SearchSummary {
  std::shared_ptr<const Solution> best = std::make_shared<Solution>();
  Index iterations = 0;
  std::vector<std::array<double, 2>> history;  // seconds and value
  Statistics statistics;
  StopReason stop = StopReason::kInterrupted;  // while it runs, too
  bool polish_skipped = false;  // the best packing has no multipliers, for lack of time or budget
};

// Explorers take turns at batches of trials. Under an iteration budget, batches are merged in the
// order they were planned in, and each merge plans its explorer's next batch. So every batch sees
// the same past however many threads there are, and no thread waits at a barrier.
class Search {
 public:
  Search(const Problem& problem, SearchOptions options, const Stop& stop);

  void run();

  // These two are safe to call while it runs. The first ends the trials, but not the last polish.
  void finish();
  [[nodiscard]] SearchSummary summary() const;

 private:
  // An explorer with all that is its own.
  struct Lane {
    Workspace work;
    std::unique_ptr<Explorer> explorer = nullptr;
  };

  struct Batch {
    Lane* lane;
    Index trials;
    bool started = false;
    bool done = false;
  };

  void find_first_packing();
  void enlist_explorers();
  void explore();
  void polish();

  [[nodiscard]] Index explorer_count() const;
  Lane& add_lane();
  void plan(Lane& lane);
  void work();
  std::exception_ptr make_trials(Batch& batch) const;
  void merge_finished();
  void offer(const Incumbent& found);
  bool harden_unfinished();
  [[nodiscard]] bool crowded() const;
  [[nodiscard]] const Stop* abandoning() const;
  [[nodiscard]] bool satisfied() const;
  [[nodiscard]] StopReason stop_reason() const;

  const Problem& problem_;
  SearchOptions options_;
  const Stop& stop_;
  Stop exploring_;
  Group symmetries_;
  OperatorSet operators_;
  double enough_;
  // The iteration budget, or else a patience without a time limit. With it, neither the clock nor
  // the workers have a say in what is tried.
  std::optional<Index> counted_trials_;
  std::shared_ptr<const Solution> greedy_;  // under volume
  std::list<Lane> lanes_;

  mutable std::mutex mutex_;  // guards all that follows
  std::condition_variable changed_;
  std::list<Batch> batches_;  // planned and not yet merged
  Index batches_planned_ = 0;
  Index last_gain_ = 0;  // in trials
  bool out_of_patience_ = false;
  bool finished_by_caller_ = false;
  std::exception_ptr failure_;
  SearchSummary summary_;
};

}  // namespace malfatti
