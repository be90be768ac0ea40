// Finding the balls near a point, whatever their sizes.
#pragma once

#include <vector>

#include "malfatti/geometry/balls.hpp"

namespace malfatti {

// A k-d tree over the centres whose nodes know their largest radius. A large ball then widens
// only the nodes on its own path, where it would coarsen every cell of a grid. In high dimension
// the boxes stop pruning and a query becomes a scan.
class BallTree {
 public:
  // Over balls first, ..., last - 1.
  BallTree(const Balls& balls, Index first, Index last);

  [[nodiscard]] Index first() const { return first_; }
  [[nodiscard]] Index size() const { return leaves_.size(); }

  // Calls `found(index, distance to its surface)` for each ball whose surface is within `range`
  // of x. `found` may lower `range`, and near balls tend to come first.
  template <class Dim, class Found>
  void visit(Dim n, const double* x, const double& range, Found&& found, Index at = 0) const {
    const Node& node = nodes_[at];
    const double* low = boxes_.data() + 2 * at * n;
    const double* high = low + n;
    double outside = 0;
    for (int d = 0; d < n; ++d) {
      const double excess = std::max(std::max(low[d] - x[d], x[d] - high[d]), 0.0);
      outside += excess * excess;
    }
    if (!within(outside, range + node.largest_radius)) return;
    if (node.right == 0) {
      for (Index slot = node.begin; slot < node.end; ++slot) {
        const double squared = squared_distance(n, x, leaves_.centers.data() + slot * n);
        const double radius = leaves_.radii[slot];
        if (within(squared, range + radius)) found(indices_[slot], std::sqrt(squared) - radius);
      }
      return;
    }
    const bool left_first = x[node.axis] < node.split;
    visit(n, x, range, found, left_first ? at + 1 : node.right);
    visit(n, x, range, found, left_first ? node.right : at + 1);
  }

 private:
  struct Node {
    Index begin = 0;
    Index end = 0;
    Index right = 0;  // 0 in a leaf; the left child is the next node
    int axis = 0;
    double split = 0;
    double largest_radius = 0;
  };

  static bool within(double squared, double reach) { return squared <= reach * std::abs(reach); }
  void build(const Balls& balls, Index begin, Index end);

  Index first_;
  std::vector<Index> indices_;
  Balls leaves_;  // in the order of indices_
  std::vector<Node> nodes_;
  std::vector<double> boxes_;  // lower and upper corner of each node
};

// Balls that can be added to: a few trees of falling sizes, merged like a counter's digits, and
// the newest balls in none.
class BallIndex {
 public:
  explicit BallIndex(Balls balls);

  [[nodiscard]] const Balls& balls() const { return balls_; }
  void add(const double* center, double radius);

  // As BallTree::visit.
  template <class Found>
  void visit(const double* x, const double& range, Found&& found) const {
    with_dimension(balls_.dim, [&](auto n) {
      for (const BallTree& tree : trees_) tree.visit(n, x, range, found);
      for (Index i = in_trees_; i < balls_.size(); ++i) {
        const double gap = distance(n, x, balls_.center(i)) - balls_.radii[i];
        if (gap <= range) found(i, gap);
      }
    });
  }

  // The distance from x to the nearest surface other than `ignored`'s, or `cap` if that is less.
  [[nodiscard]] double clearance(const double* x, double cap, Index ignored = -1) const;

 private:
  void plant();

  Balls balls_;
  std::vector<BallTree> trees_;
  Index in_trees_ = 0;
};

}  // namespace malfatti
