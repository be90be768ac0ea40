#include "malfatti/proof/tile_search.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <limits>
#include <memory>
#include <mutex>
#include <optional>

#include "malfatti/proof/refuted_patterns.hpp"
#include "malfatti/proof/tile_stack.hpp"
#include "malfatti/support/threads.hpp"

namespace malfatti::proof {
namespace {

// Workers share out the patterns by the tiles of this share of the balls.
constexpr double kSharedBalls = 0.3;
// Up to this share of the balls, the last ones are tried by themselves first.
constexpr double kLastBalls = 0.85;
// Refuting a pattern with one tile fewer may take so many nodes, and half of what the whole took.
constexpr std::int64_t kNodesToShrink = 8;
constexpr std::int64_t kNodesForOneBall = 16;
// Looking up so many patterns takes about as long as a node, and counts as one.
constexpr int kLookupsPerNode = 128;
// Keeps the memory below 100 MB, and lookups quick.
constexpr std::size_t kMostRemembered = 500'000;

bool has_no_pattern(const Choices& choices) {
  return std::any_of(choices.begin(), choices.end(),
                     [](auto each) { return each.first > each.second; });
}

// Gives the balls from `first` on their earliest tiles.
void restart(const Choices& choices, Pattern& pattern, int first) {
  for (int ball = first; ball < std::ssize(pattern); ++ball) {
    pattern[ball] = std::max(choices[ball].first, ball == 0 ? 0 : pattern[ball - 1] + 1);
  }
}

// Moves on to the next pattern that differs at or before `ball`. Returns the first ball that has
// moved, or -1 if there is no such pattern.
int advance(const Choices& choices, Pattern& pattern, int ball) {
  while (ball >= 0 && pattern[ball] >= choices[ball].second) --ball;
  if (ball < 0) return -1;
  ++pattern[ball];
  restart(choices, pattern, ball + 1);
  return ball;
}

// The patterns that begin with the same first `fixed` tiles, from `pattern` on.
struct Batch {
  Pattern pattern;
  int fixed;
};

// Hands out all patterns, in batches.
class Dealer {
 public:
  explicit Dealer(const Choices& choices)
      : choices_(choices),
        next_{Pattern(choices.size()),
              1 + static_cast<int>(kSharedBalls * static_cast<double>(choices.size()))},
        exhausted_(has_no_pattern(choices)) {
    restart(choices, next_.pattern, 0);
  }

  std::optional<Batch> take() {
    const std::scoped_lock lock(mutex_);
    if (exhausted_) return std::nullopt;
    Batch batch = next_;
    exhausted_ = advance(choices_, next_.pattern, next_.fixed - 1) < 0;
    return batch;
  }

 private:
  const Choices& choices_;
  std::mutex mutex_;
  Batch next_;
  bool exhausted_;
};

// What the workers share: the refuted patterns, and the answer.
class Ledger {
 public:
  Ledger(const Tiling& tiling, std::int64_t max_nodes, const Stop& stop)
      : tiling_(tiling),
        max_nodes_(max_nodes),
        stop_(std::numeric_limits<double>::infinity(), &stop) {}

  [[nodiscard]] const Stop& stop() const { return stop_; }
  [[nodiscard]] std::int64_t nodes_left() const { return max_nodes_ - nodes_; }

  void record(const Pattern& pattern) {
    std::vector<Pattern> images{pattern};
    for (const std::vector<int>& symmetry : tiling_.images) {
      Pattern image;
      for (const int tile : pattern) image.push_back(symmetry[tile]);
      std::sort(image.begin(), image.end());
      if (image.front() >= 0) images.push_back(std::move(image));
    }
    std::sort(images.begin(), images.end());
    images.erase(std::unique(images.begin(), images.end()), images.end());
    const std::scoped_lock lock(mutex_);
    if (refuted_.size() >= kMostRemembered) return;
    refuted_.insert(refuted_.end(), images.begin(), images.end());
  }

  // Adds the refuted patterns beyond the first `known`, and returns how many there are now.
  std::size_t catch_up(RefutedPatterns& copy, std::size_t known) {
    const std::scoped_lock lock(mutex_);
    for (; known < refuted_.size(); ++known) copy.add(refuted_[known]);
    return known;
  }

  void count(std::int64_t nodes) { nodes_ += nodes; }

  void settle(Verdict verdict, const std::vector<double>& witness = {}) {
    const std::scoped_lock lock(mutex_);
    if (verdict_ != Verdict::kRefuted) return;
    verdict_ = verdict;
    witness_ = witness;
    stop_.request();
  }

  // Whether to go on. If not, the verdict has been changed from "refuted".
  [[nodiscard]] bool open() {
    if (nodes_left() >= 0 && !stop_.fired()) return true;
    settle(Verdict::kUndecided);
    return false;
  }

  [[nodiscard]] Answer answer() const { return {verdict_, witness_, nodes_}; }

 private:
  const Tiling& tiling_;
  std::int64_t max_nodes_;
  Stop stop_;
  std::mutex mutex_;
  std::vector<Pattern> refuted_;
  std::atomic<std::int64_t> nodes_ = 0;
  Verdict verdict_ = Verdict::kRefuted;  // stands only if no worker gives up on a pattern
  std::vector<double> witness_;
};

class PatternWorker {
 public:
  PatternWorker(const TreeProblem& problem, const Tiling& tiling, double tolerance, Ledger& ledger)
      : problem_(problem),
        tiling_(tiling),
        tolerance_(tolerance),
        ledger_(ledger),
        stack_(problem, tiling),
        trial_stack_(problem, tiling),
        refuted_(static_cast<int>(tiling.tiles.size())) {}

  // Refutes the whole batch, unless the verdict is in before that.
  void refute(const Choices& choices, Batch batch) {
    while (find_unrefuted(choices, batch)) {
      const Answer answer = run_tree(batch.pattern, ledger_.nodes_left());
      if (answer.verdict != Verdict::kRefuted) {
        ledger_.settle(answer.verdict, answer.witness);
        return;
      }
      const int ball = learn(shrunk_by_trees(batch.pattern, answer.nodes), batch.pattern);
      if (advance(choices, batch.pattern, ball) < batch.fixed) return;
    }
  }

  // Moves on to a pattern that it takes a tree to refute. Returns false if the batch has none, or
  // the verdict is in.
  bool find_unrefuted(const Choices& choices, Batch& batch) {
    Pattern& pattern = batch.pattern;
    const int balls = static_cast<int>(pattern.size());
    int ball = 0;  // No refuted pattern was found among the tiles of the balls before this one.
    while (true) {
      if (ball == balls || ++lookups_ % kLookupsPerNode == 0) {
        ledger_.count(1);
        if (!ledger_.open()) return false;
      }
      if (ball == balls) {
        const int filled = stack_.fill(pattern);
        if (filled == balls) return true;
        ball = learn(near_last({pattern.begin(), pattern.begin() + filled + 1}), pattern);
      } else if (!refuted_.rule_out(pattern, ball)) {
        ++ball;
        continue;
      }
      ball = advance(choices, pattern, ball);
      if (ball < batch.fixed) return false;
    }
  }

 private:
  // Records a refuted part of the pattern, and returns the last ball that it takes in.
  int learn(const Pattern& part, const Pattern& pattern) {
    ledger_.record(part);
    known_ = ledger_.catch_up(refuted_, known_);
    return static_cast<int>(std::find(pattern.begin(), pattern.end(), part.back()) -
                            pattern.begin());
  }

  // The last tile is to blame, with as few of the tiles around it as still leave no room.
  Pattern near_last(Pattern pattern) {
    const Box& last = tiling_.tiles[pattern.back()];
    std::vector<std::pair<double, int>> by_distance;
    for (const int tile : pattern) {
      double squared = 0;
      for (std::size_t a = 0; a < last.size(); ++a) {
        const double apart = tiling_.tiles[tile][a].middle() - last[a].middle();
        squared += apart * apart;
      }
      by_distance.emplace_back(squared, -tile);
    }
    std::sort(by_distance.begin(), by_distance.end());
    std::transform(by_distance.begin(), by_distance.end(), pattern.begin(),
                   [](auto each) { return -each.second; });
    const int filled = trial_stack_.fill(pattern);
    if (filled < std::ssize(pattern)) pattern.resize(filled + 1);
    std::sort(pattern.begin(), pattern.end());
    return pattern;
  }

  // Leaves out each tile without which the rest is still quickly refuted. The last ones go first,
  // as that skips the most patterns.
  Pattern shrunk_by_trees(Pattern pattern, std::int64_t nodes) {
    const std::int64_t patience = kNodesToShrink + nodes / 2;
    for (auto ball = std::ssize(pattern) - 1; ball >= 0 && pattern.size() > 1; --ball) {
      Pattern fewer = pattern;
      fewer.erase(fewer.begin() + ball);
      if (run_tree(fewer, patience).verdict == Verdict::kRefuted) pattern = std::move(fewer);
    }
    return pattern;
  }

  Answer run_tree(const Pattern& pattern, std::int64_t max_nodes) {
    std::vector<Box> boxes;
    for (const int tile : pattern) boxes.push_back(tiling_.tiles[tile]);
    confine(problem_, boxes);
    Answer answer = decide(problem_, {tolerance_, max_nodes, 1}, ledger_.stop());
    ledger_.count(answer.nodes);
    return answer;
  }

  TreeProblem problem_;
  const Tiling& tiling_;
  double tolerance_;
  Ledger& ledger_;
  TileStack stack_;
  TileStack trial_stack_;
  RefutedPatterns refuted_;  // its own copy, so that looking up takes no lock
  std::size_t known_ = 0;
  std::int64_t lookups_ = 0;
};

// The threads, and a worker for each that lasts from one set of patterns to the next.
class Crew {
 public:
  Crew(const TreeProblem& problem, const Tiling& tiling, const TreeOptions& options, Ledger& ledger)
      : problem_(problem),
        tiling_(tiling),
        tolerance_(options.tolerance),
        ledger_(ledger),
        workers_(std::max(options.workers, 1)) {}

  // The last balls need room by themselves, so the first of them cannot be in a late tile.
  Choices narrowed(Choices choices) {
    const int balls = static_cast<int>(choices.size());
    for (int ball = balls - 2; ball >= 0; --ball) {
      auto& [first, last] = choices[ball];
      last = std::min(last, choices[ball + 1].second - 1);
      if (has_no_pattern(choices)) break;
      if (balls - ball > kLastBalls * balls) continue;
      Choices rest(choices.begin() + ball, choices.end());
      const auto has_no_room = [&](PatternWorker& worker, Batch batch) {
        return !worker.find_unrefuted(rest, batch);
      };
      for (; last >= first; --last) {
        rest.front() = {last, last};
        if (!all_batches(rest, has_no_room)) break;
      }
    }
    return choices;
  }

  // Refutes all patterns, unless the verdict is in before that.
  void refute(const Choices& choices) {
    all_batches(choices, [&](PatternWorker& worker, Batch batch) {
      worker.refute(choices, std::move(batch));
      return true;
    });
  }

 private:
  // Whether every batch passes the test before the verdict is in.
  template <class Test>
  bool all_batches(const Choices& choices, const Test& test) {
    Dealer dealer(choices);
    std::atomic<std::size_t> started = 0;
    std::atomic<bool> failed = false;
    run_on_threads(std::ssize(workers_), [&] {
      try {
        std::unique_ptr<PatternWorker>& worker = workers_[started++];
        if (!worker)
          worker = std::make_unique<PatternWorker>(problem_, tiling_, tolerance_, ledger_);
        while (std::optional<Batch> batch = dealer.take()) {
          if (failed || !ledger_.open()) break;
          if (!test(*worker, std::move(*batch))) failed = true;
        }
      } catch (...) {
        ledger_.settle(Verdict::kUndecided);  // so that the other workers stop
        throw;
      }
    });
    return !failed && ledger_.answer().verdict == Verdict::kRefuted;
  }

  const TreeProblem& problem_;
  const Tiling& tiling_;
  double tolerance_;
  Ledger& ledger_;
  std::vector<std::unique_ptr<PatternWorker>> workers_;
};

}  // namespace

Answer decide_by_tiles(const TreeProblem& problem, const Tiling& tiling, const TreeOptions& options,
                       const Stop& stop) {
  if (tiling.tiles.empty()) return {};
  Ledger ledger(tiling, options.max_nodes, stop);
  Crew crew(problem, tiling, options, ledger);
  crew.refute(crew.narrowed(tiling.choices));
  return ledger.answer();
}

bool may_hold_center(const TreeProblem& problem, const Box& box) {
  TreeProblem one = problem;
  confine(one, {box});
  return decide(one, {0, kNodesForOneBall, 1}, Stop()).verdict != Verdict::kRefuted;
}

}  // namespace malfatti::proof
