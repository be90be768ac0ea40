#include "malfatti/local/hard/cholesky/dissection.hpp"

#include <cstdint>
#include <utility>

namespace malfatti {
namespace {

constexpr Index kLeafBalls = 4;  // so few end up in one panel, whatever their order
// Of a part, at either end. The separator winds through the rest, where it is thinnest.
constexpr double kEndShare = 0.4;
constexpr Index kPollAbove = 1000;  // balls in a part
constexpr int kNone = -1;

// The smallest separator has one ball on each of the most disjoint paths from end to end (Menger),
// and those are found as a flow in which each ball has an entrance, an exit and room for one path.
class Dissector {
 public:
  Dissector(const BallGraph& graph, const Balls& balls, const Stop& stop)
      : graph_(graph), balls_(balls), stop_(stop), nodes_(graph.size()) {}

  void dissect(std::span<int> part) {
    const Index size = std::ssize(part);
    if (size <= kLeafBalls || (size > kPollAbove && stop_.fired())) return;
    mark_ends(part);
    while (add_paths() && !(size > kPollAbove && stop_.fired())) {
    }
    const auto before = [&](int ball) {
      return nodes_[ball].zone == Zone::kSource || nodes_[ball].left == round_;
    };
    const auto beyond = [&](int ball) { return nodes_[ball].entered != round_; };
    const auto second = std::stable_partition(part.begin(), part.end(), before);
    const auto separator = std::stable_partition(second, part.end(), beyond);
    for (const int ball : part) nodes_[ball].zone = Zone::kOutside;
    dissect({part.begin(), second});
    dissect({second, separator});
  }

 private:
  enum class Zone : std::uint8_t { kOutside, kSource, kMiddle, kSink };

  struct Node {
    Zone zone = Zone::kOutside;
    int feeder = kNone;  // the ball before it on its path
    int entered = 0;     // the last round whose search reached its entrance
    int left = 0;        // and its exit
    int served = 0;      // for a source, the last round in which it began a path
    // How the search reached its exit: from which source, and last by which exit and entrance.
    int source = kNone;
    int from = kNone;
    int through = kNone;
  };

  [[nodiscard]] int widest_axis(std::span<const int> part) const {
    std::pair<double, int> widest{0, 0};
    for (int d = 0; d < balls_.dim; ++d) {
      double sum = 0;
      double squares = 0;
      for (const int ball : part) {
        const double x = balls_.center(ball)[d] - balls_.center(part[0])[d];
        sum += x;
        squares += x * x;
      }
      widest = std::max(widest, {squares - sum * sum / static_cast<double>(part.size()), d});
    }
    return widest.second;
  }

  void mark_ends(std::span<int> part) {
    const int axis = widest_axis(part);
    const Index size = std::ssize(part);
    const auto end = static_cast<Index>(kEndShare * size);
    keys_.clear();
    for (const int ball : part) {
      const double x = balls_.center(ball)[axis];
      keys_.emplace_back(std::isnan(x) ? 0 : x, ball);
    }
    std::nth_element(keys_.begin(), keys_.begin() + end, keys_.end());
    std::nth_element(keys_.begin() + end, keys_.end() - end, keys_.end());
    for (Index at = 0; at < size; ++at) {
      Node& node = nodes_[keys_[at].second];
      node.zone = at < end ? Zone::kSource : at < size - end ? Zone::kMiddle : Zone::kSink;
      node.feeder = kNone;
    }
    sources_.clear();
    const auto ahead = [&](int ball) { return nodes_[ball].zone > Zone::kSource; };
    for (const int ball : part) {
      if (nodes_[ball].zone != Zone::kSource) continue;
      nodes_[ball].source = ball;
      const std::span<const int> near = graph_.neighbours(ball);
      if (std::any_of(near.begin(), near.end(), ahead)) sources_.push_back(ball);
    }
  }

  // Searches breadth first from all sources at once. Their trees are disjoint, so each can add a
  // path. If none does, the balls that were entered but not left are the separator.
  bool add_paths() {
    ++round_;
    queue_ = sources_;
    bool added = false;
    for (std::size_t at = 0; at < queue_.size(); ++at) {
      const int ball = queue_[at];
      Node& source = nodes_[nodes_[ball].source];
      if (source.served == round_) continue;
      if (nodes_[ball].zone == Zone::kSink) {
        reroute(ball);
        source.served = round_;
        added = true;
        continue;
      }
      for (const int other : graph_.neighbours(ball)) enter(ball, other);
      if (nodes_[ball].feeder != kNone) enter(ball, ball);  // backwards along its path
    }
    return added;
  }

  // A ball that is taken can only be left backwards, by the exit of its feeder.
  void enter(int from, int ball) {
    Node& node = nodes_[ball];
    if (node.zone <= Zone::kSource || node.entered == round_) return;
    node.entered = round_;
    const int exit = node.feeder == kNone ? ball : node.feeder;
    Node& next = nodes_[exit];
    if (next.zone == Zone::kSource || next.left == round_) return;
    next.left = round_;
    next.source = nodes_[from].source;
    next.from = from;
    next.through = ball;
    queue_.push_back(exit);
  }

  void reroute(int sink) {
    for (int ball = sink; nodes_[ball].zone != Zone::kSource; ball = nodes_[ball].from) {
      const Node& node = nodes_[ball];
      nodes_[node.through].feeder = node.through == node.from ? kNone : node.from;
    }
  }

  const BallGraph& graph_;
  const Balls& balls_;
  const Stop& stop_;
  std::vector<Node> nodes_;
  int round_ = 0;
  std::vector<std::pair<double, int>> keys_;
  std::vector<int> sources_;
  std::vector<int> queue_;
};

}  // namespace

std::vector<int> dissection_order(const BallGraph& graph, const Balls& balls, const Stop& stop) {
  std::vector<int> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  Dissector(graph, balls, stop).dissect(order);
  return order;
}

}  // namespace malfatti
