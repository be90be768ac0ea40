// The global search.
#pragma once

#include <array>
#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "malfatti/search/explorer.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

struct SearchOptions {
  std::uint64_t seed = 0;
  Index iterations = 0;
  double target = kInfinity;
  int workers = 1;
  std::optional<Balls> start;
};

struct SearchSummary {
  std::shared_ptr<const Solution> best = std::make_shared<Solution>();
  Index iterations = 0;
  std::vector<std::array<double, 2>> history;  // seconds and value
};

// A fixed number of explorers take turns at batches of trials. Batch b is planned once batch
// b - kExplorers is merged, and batches are merged in order. So each sees the same past however
// many threads there are, and no thread waits at a barrier.
class Search {
 public:
  Search(const Instance& instance, SearchOptions options, const Stop& stop);

  void run();

  // Safe to call while it runs.
  [[nodiscard]] SearchSummary summary() const;

 private:
  static constexpr Index kExplorers = 16;

  struct Batch {
    Index trials = 0;
    std::shared_ptr<const Solution> best;
    bool done = false;
  };

  void find_first_packing();
  void work();
  void plan(Index number);
  void merge_finished();
  void offer(const std::shared_ptr<const Solution>& solution);
  [[nodiscard]] bool satisfied() const;

  const Instance& instance_;
  SearchOptions options_;
  const Stop& stop_;
  Stop exploring_;
  double enough_;
  std::vector<std::unique_ptr<Explorer>> explorers_;

  mutable std::mutex mutex_;  // guards all that follows
  std::condition_variable changed_;
  std::array<Batch, kExplorers> batches_;
  Index trials_planned_ = 0;
  Index planned_ = 0;
  Index started_ = 0;
  Index merged_ = 0;
  SearchSummary summary_;
};

}  // namespace malfatti
