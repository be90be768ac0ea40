// Finding the balls near a point, whatever their sizes.
#pragma once

#include <vector>

#include "malfatti/geometry/periods.hpp"

namespace malfatti {

// A k-d tree over the centres whose nodes know their largest radius. A large ball then widens
// only the nodes on its own path, where it would coarsen every cell of a grid. In high dimension
// the boxes stop pruning and a query becomes a scan.
class BallTree {
 public:
  static constexpr int kLeafSize = 16;

  struct Node {
    Index begin = 0;  // its slots
    Index end = 0;
    Index right = 0;  // 0 in a leaf; the left child is the next node
    int axis = 0;
    double split = 0;
    double largest_radius = 0;
  };

  // Over balls first, ..., last - 1.
  BallTree(const Balls& balls, Index first, Index last);

  [[nodiscard]] Index first() const { return first_; }
  [[nodiscard]] Index size() const { return leaves_.size(); }

  // The tree holds its balls in slots, and near balls tend to be in near slots.
  [[nodiscard]] const Balls& slots() const { return leaves_; }
  [[nodiscard]] const std::vector<Index>& indices() const { return indices_; }
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }

  // The lower and then the upper corner of the box around a node's centres.
  [[nodiscard]] const double* box(Index node) const { return &boxes_[2 * node * leaves_.dim]; }

  // Calls `found(node)` for `leaf`, and for each later leaf whose balls may touch its balls.
  template <class Dim, class Found>
  void visit_later_leaves(Dim n, Index leaf, Found&& found, Index at = 0) const {
    const Node& node = nodes_[at];
    if (node.end <= nodes_[leaf].begin) return;
    const double* own = box(leaf);
    const double* other = box(at);
    double apart = 0;
    for (int d = 0; d < n; ++d) {
      const double gap = std::max(std::max(other[d] - own[n + d], own[d] - other[n + d]), 0.0);
      apart += gap * gap;
    }
    if (!within(apart, nodes_[leaf].largest_radius + node.largest_radius)) return;
    if (node.right == 0) return found(node);
    visit_later_leaves(n, leaf, found, at + 1);
    visit_later_leaves(n, leaf, found, node.right);
  }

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
  static bool within(double squared, double reach) { return squared <= reach * std::abs(reach); }
  template <class Dim>
  void build(Dim n, Index begin, Index end);
  template <class Dim>
  void choose_split(Dim n, Node& node) const;
  template <class Dim>
  Index partition(Dim n, const Node& node);

  Index first_;
  std::vector<Index> indices_;
  Balls leaves_;  // in the order of indices_
  std::vector<Node> nodes_;
  std::vector<double> boxes_;  // lower and upper corner of each node
};

// Balls that can be added to: a few trees of falling sizes, merged like a counter's digits, and
// the newest balls in none. It keeps them wrapped into the cell of `periods`.
class BallIndex {
 public:
  explicit BallIndex(Balls balls, Periods periods = {});

  [[nodiscard]] const Balls& balls() const { return balls_; }
  void add(const double* center, double radius);

  // As BallTree::visit, but it calls `found(index, image, distance to its surface)`.
  template <class Found>
  void visit(const double* x, const double& range, Found&& found) const {
    visit_cell(x, range, [&](Index i, double gap) { found(i, Image{0}, gap); });
    periods_.visit_images(x, range + largest_, kFurthestImage, [&](Image image, const double* y) {
      visit_cell(y, range, [&](Index i, double gap) { found(i, -image, gap); });
    });
  }

  // The distance from x to the nearest surface other than `ignored`'s, or `cap` if that is less.
  [[nodiscard]] double clearance(const double* x, double cap, Index ignored = -1) const;

 private:
  // No ball is wider than the cell, so further images hide behind nearer ones.
  static constexpr int kFurthestImage = 2;

  template <class Found>
  void visit_cell(const double* x, const double& range, Found&& found) const {
    with_dimension(balls_.dim, [&](auto n) {
      for (const BallTree& tree : trees_) tree.visit(n, x, range, found);
      for (Index i = in_trees_; i < balls_.size(); ++i) {
        const double gap = distance(n, x, balls_.center(i)) - balls_.radii[i];
        if (gap <= range) found(i, gap);
      }
    });
  }

  void plant();

  Balls balls_;
  Periods periods_;
  double largest_ = 0;  // radius
  std::vector<BallTree> trees_;
  Index in_trees_ = 0;
};

}  // namespace malfatti
