#include "malfatti/geometry/ball_index.hpp"

#include <utility>

namespace malfatti {
namespace {

constexpr Index kLeafSize = 12;

}  // namespace

BallTree::BallTree(const Balls& balls, Index first, Index last)
    : first_(first), indices_(last - first) {
  std::iota(indices_.begin(), indices_.end(), first);
  build(balls, 0, last - first);
  leaves_ = balls.select(indices_);
}

void BallTree::build(const Balls& balls, Index begin, Index end) {
  const int n = balls.dim;
  const auto at = static_cast<Index>(nodes_.size());
  Node node{.begin = begin, .end = end};
  boxes_.insert(boxes_.end(), n, kInfinity);
  boxes_.insert(boxes_.end(), n, -kInfinity);
  double* low = boxes_.data() + 2 * at * n;
  double* high = low + n;
  for (Index slot = begin; slot < end; ++slot) {
    const double* x = balls.center(indices_[slot]);
    for (int d = 0; d < n; ++d) {
      low[d] = std::min(low[d], x[d]);
      high[d] = std::max(high[d], x[d]);
    }
    node.largest_radius = std::max(node.largest_radius, balls.radii[indices_[slot]]);
  }
  for (int d = 1; d < n; ++d) {
    if (high[d] - low[d] > high[node.axis] - low[node.axis]) node.axis = d;
  }
  nodes_.push_back(node);
  if (end - begin <= kLeafSize) return;

  const Index middle = (begin + end) / 2;
  const auto along = [&](Index i) { return balls.center(i)[node.axis]; };
  std::nth_element(indices_.begin() + begin, indices_.begin() + middle, indices_.begin() + end,
                   [&](Index a, Index b) { return along(a) < along(b); });
  nodes_[at].split = along(indices_[middle]);
  build(balls, begin, middle);
  nodes_[at].right = static_cast<Index>(nodes_.size());
  build(balls, middle, end);
}

BallIndex::BallIndex(Balls balls) : balls_(std::move(balls)) { plant(); }

void BallIndex::add(const double* center, double radius) {
  balls_.add(center, radius);
  plant();
}

void BallIndex::plant() {
  if (balls_.size() - in_trees_ <= kLeafSize) return;
  Index first = in_trees_;
  // Queries outnumber additions, so merge eagerly and keep the trees few.
  while (!trees_.empty() && trees_.back().size() <= 6 * (balls_.size() - first)) {
    first = trees_.back().first();
    trees_.pop_back();
  }
  trees_.emplace_back(balls_, first, balls_.size());
  in_trees_ = balls_.size();
}

double BallIndex::clearance(const double* x, double cap, Index ignored) const {
  visit(x, cap, [&](Index i, double gap) {
    if (i != ignored) cap = std::min(cap, gap);
  });
  return cap;
}

}  // namespace malfatti
