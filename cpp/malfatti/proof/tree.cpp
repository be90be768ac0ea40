#include "malfatti/proof/tree.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <utility>

#include "malfatti/proof/active_regions.hpp"
#include "malfatti/proof/brancher.hpp"
#include "malfatti/proof/relaxation.hpp"
#include "malfatti/proof/tightener.hpp"
#include "malfatti/support/threads.hpp"

namespace malfatti::proof {
namespace {

constexpr int kNodesPerReport = 16;
// Radii are shaved again while their intervals together shrink to this share.
constexpr double kNodeHeadway = 0.95;
constexpr int kMaxNodeRounds = 8;
// Beside polygons, the relaxation seldom refutes a box that may be worth this much of the target.
// It still runs now and then, as witnesses come from its points.
constexpr double kFarAboveTarget = 1.04;
constexpr int kNodesPerRelaxation = 16;

// What the workers share: subtrees that are up for grabs, and the answer.
class Exchange {
 public:
  Exchange(Node root, const TreeOptions& options, const Stop& stop)
      : max_nodes_(options.max_nodes), stop_(stop), offered_{std::move(root)} {}

  // Waits for a subtree. There is none once the tree is exhausted or the verdict is in.
  std::optional<Node> take() {
    std::unique_lock lock(mutex_);
    ++waiting_;
    changed_.wait(lock, [&] { return settled_ || !offered_.empty() || busy_ == 0; });
    --waiting_;
    if (settled_ || offered_.empty()) return std::nullopt;
    ++busy_;
    Node node = std::move(offered_.back());
    offered_.pop_back();
    return node;
  }

  void finish_subtree() {
    const std::scoped_lock lock(mutex_);
    if (--busy_ == 0) changed_.notify_all();
  }

  // Takes the node if a worker is waiting for one.
  bool offer(const Node& node) {
    if (waiting_.load(std::memory_order_relaxed) == 0) return false;
    const std::scoped_lock lock(mutex_);
    if (std::ssize(offered_) >= waiting_) return false;
    offered_.push_back(node);
    changed_.notify_one();
    return true;
  }

  void count(int nodes) { nodes_ += nodes; }

  void settle(Verdict verdict, const std::vector<double>& witness = {}) {
    const std::scoped_lock lock(mutex_);
    if (settled_.exchange(true)) return;
    verdict_ = verdict;
    changed_.notify_all();
    witness_ = witness;
  }

  // Whether to go on. If not, the verdict has been changed from "refuted".
  [[nodiscard]] bool open(int uncounted) {
    if (nodes_.load(std::memory_order_relaxed) + uncounted > max_nodes_ || stop_.fired())
      settle(Verdict::kUndecided);
    return !settled_.load(std::memory_order_relaxed);
  }

  [[nodiscard]] Answer answer() const { return {verdict_, witness_, nodes_}; }

 private:
  std::int64_t max_nodes_;
  const Stop& stop_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Node> offered_;
  int busy_ = 0;
  std::atomic<int> waiting_ = 0;
  std::atomic<bool> settled_ = false;
  std::atomic<std::int64_t> nodes_ = 0;
  Verdict verdict_ = Verdict::kRefuted;  // stands only if no worker gives up on a box
  std::vector<double> witness_;
};

class Worker {
 public:
  Worker(const TreeProblem& problem, double tolerance, Exchange& exchange)
      : problem_(problem),
        tolerance_(tolerance),
        exchange_(exchange),
        tightener_(problem),
        regions_(problem),
        relaxation_(problem),
        brancher_(problem) {}

  void explore(Node root) {
    // Slots are reused, so that the loop allocates only when it goes deeper than ever before.
    stack_.resize(std::max<std::size_t>(stack_.size(), 1));
    stack_[0] = std::move(root);
    int bottom = 0;
    int top = 0;
    int nodes = 0;
    while (top >= bottom && exchange_.open(nodes)) {
      if (top + 1 == std::ssize(stack_)) stack_.emplace_back();
      Node& node = stack_[top];
      if (!survives(node)) {
        --top;
      } else if (const int variable = brancher_.choose(node.box);
                 is_witness(node.point) || variable < 0) {
        exchange_.settle(Verdict::kWitnessed, witness_);
      } else {
        split(node, stack_[++top], variable);
        if (exchange_.offer(stack_[bottom])) ++bottom;
      }
      if (++nodes == kNodesPerReport) exchange_.count(std::exchange(nodes, 0));
    }
    exchange_.count(nodes);
  }

 private:
  bool survives(Node& node) {
    const bool alive = tighten(node);
    if (node.split >= 0) brancher_.learn(node.split, !alive);
    return alive;
  }

  // The cheapest rules come first.
  bool tighten(Node& node) {
    if (!tightener_.tighten(node.box)) return false;
    if (!ActiveRegions::apply_to(problem_)) return relaxation_.tighten(node);
    if (problem_.tied()) return regions_.tighten(node) && relaxation_.tighten(node);

    for (int round = 0; round < kMaxNodeRounds; ++round) {
      const double before = width_of_sizes(node.box);
      if (!regions_.tighten(node)) return false;
      regions_.shave_radii(node);
      if (!tightener_.tighten_sizes(node.box)) return false;
      if (!(width_of_sizes(node.box) < kNodeHeadway * before)) break;
    }
    if (most_value(node.box) > kFarAboveTarget * problem_.target &&
        ++skipped_ < kNodesPerRelaxation)
      return true;
    skipped_ = 0;
    return relaxation_.tighten(node);
  }

  [[nodiscard]] double width_of_sizes(const Box& box) const {
    double sum = 0;
    for (int v = problem_.first_size(); v < problem_.variables(); ++v) sum += box[v].width();
    return sum;
  }

  [[nodiscard]] double most_value(const Box& box) const {
    double sum = 0;
    for (int j = 0; j < problem_.sizes(); ++j) {
      sum += problem_.weights[j] * problem_.raised(box[problem_.first_size() + j].high);
    }
    return sum;
  }

  // The half that holds the relaxation's point is searched first.
  static void split(Node& later, Node& sooner, int variable) {
    later.split = variable;
    sooner = later;
    const double middle = later.box[variable].middle();
    const bool upper_first = later.point[variable] >= middle;
    (upper_first ? sooner : later).box[variable].low = middle;
    (upper_first ? later : sooner).box[variable].high = middle;
  }

  // Shrinks the balls at `point` until they fit, and asks whether they are still good enough.
  bool is_witness(const std::vector<double>& point) {
    const TreeProblem& p = problem_;
    witness_ = point;
    for (int i = 0; i < p.balls(); ++i) {
      const double* center = &point[i * p.dim];
      double& size = witness_[p.size_of(i)];
      const double room = p.clearance(center);
      // Without a spacing, a ball that has shrunk to nothing may as well be anywhere.
      if (p.spacing > 0 && room < -tolerance_ * p.spacing) return false;
      if (p.ratios[i] > 0) size = std::max(std::min(size, room / p.ratios[i]), 0.0);
      for (int j = 0; j < i; ++j) {
        double squared = 0;
        for (int a = 0; a < p.dim; ++a) {
          const double d = center[a] - point[j * p.dim + a];
          squared += d * d;
        }
        double& other = witness_[p.size_of(j)];
        const double apart = p.ratios[i] * size + p.ratios[j] * other;
        if ((apart + p.spacing) * (apart + p.spacing) <= squared) continue;
        const double between = std::sqrt(squared) - p.spacing;
        if (between < -tolerance_ * p.spacing) return false;
        if (apart == 0) continue;
        const double share = std::max(between, 0.0) / apart;
        size *= share;
        if (&other != &size) other *= share;
      }
    }
    double value = 0;
    for (int j = 0, v = p.first_size(); j < p.sizes(); ++j, ++v) {
      if (witness_[v] < p.lower[v] * (1 - tolerance_)) return false;
      value += p.weights[j] * p.raised(witness_[v]);
    }
    return value >= p.target * (1 - tolerance_);
  }

  const TreeProblem& problem_;
  double tolerance_;
  Exchange& exchange_;
  Tightener tightener_;
  ActiveRegions regions_;
  Relaxation relaxation_;
  Brancher brancher_;
  int skipped_ = 0;  // nodes since the last relaxation
  std::vector<Node> stack_;
  std::vector<double> witness_;
};

Node root_of(const TreeProblem& problem) {
  Node root;
  for (int v = 0; v < problem.variables(); ++v) {
    root.box.push_back({problem.lower[v], problem.upper[v]});
    root.point.push_back(root.box.back().middle());
  }
  return root;
}

}  // namespace

Answer decide(const TreeProblem& problem, const TreeOptions& options, const Stop& stop) {
  Node root = root_of(problem);
  const auto is_empty = [](const Interval& each) { return each.width() < 0; };
  if (std::any_of(root.box.begin(), root.box.end(), is_empty)) return {};
  Exchange exchange(std::move(root), options, stop);
  const auto work = [&] {
    try {
      Worker worker(problem, options.tolerance, exchange);
      while (std::optional<Node> node = exchange.take()) {
        worker.explore(std::move(*node));
        exchange.finish_subtree();
      }
    } catch (...) {
      exchange.settle(Verdict::kUndecided);  // or the other workers would wait for ever
      throw;
    }
  };
  run_on_threads(options.workers, work);
  return exchange.answer();
}

}  // namespace malfatti::proof
