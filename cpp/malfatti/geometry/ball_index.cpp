#include "malfatti/geometry/ball_index.hpp"

#include <array>
#include <functional>
#include <utility>

#include "malfatti/support/abandon.hpp"

namespace malfatti {

constexpr Index kBallsBetweenPolls = 20'000;
namespace {

constexpr Index kSample = 31;    // balls that choose a split
constexpr Index kLeastPart = 8;  // each child gets one in so many, which bounds the depth

}  // namespace

BallTree::BallTree(const Balls& balls, Index first, Index last)
    : first_(first), indices_(last - first), leaves_(balls.dim) {
  std::iota(indices_.begin(), indices_.end(), first);
  leaves_.centers.assign(balls.center(first), balls.center(last));
  leaves_.radii.assign(balls.radii.begin() + first, balls.radii.begin() + last);
  with_dimension(balls.dim, [&](auto n) { build(n, 0, last - first); });
}

template <class Dim>
void BallTree::build(Dim n, Index begin, Index end) {
  const auto at = std::ssize(nodes_);
  Node node{.begin = begin, .end = end};
  nodes_.emplace_back();
  boxes_.insert(boxes_.end(), n, kInfinity);
  boxes_.insert(boxes_.end(), n, -kInfinity);
  const auto enclose = [&](const double* low, const double* high, double radius) {
    double* box = boxes_.data() + 2 * at * n;
    for (int d = 0; d < n; ++d) {
      box[d] = std::min(box[d], low[d]);
      box[n + d] = std::max(box[n + d], high[d]);
    }
    node.largest_radius = std::max(node.largest_radius, radius);
  };
  if (end - begin <= kLeafSize) {
    for (Index slot = begin; slot < end; ++slot)
      enclose(leaves_.center(slot), leaves_.center(slot), leaves_.radii[slot]);
  } else {
    if (end - begin > kBallsBetweenPolls) Abandonable::poll();
    choose_split(n, node);
    const Index middle = partition(n, node);
    build(n, begin, middle);
    node.right = std::ssize(nodes_);
    build(n, middle, end);
    for (const Index child : {at + 1, node.right}) {
      const double* box = boxes_.data() + 2 * child * n;
      enclose(box, box + n, nodes_[child].largest_radius);
    }
  }
  nodes_[at] = node;
}

// At the median of a sample, along the axis where that is widest.
template <class Dim>
void BallTree::choose_split(Dim n, Node& node) const {
  const Index size = node.end - node.begin;
  const Index count = std::min(size, kSample);
  std::array<const double*, kSample> sample{};
  for (Index s = 0; s < count; ++s) sample[s] = leaves_.center(node.begin + s * size / count);
  double widest = 0;
  for (int d = 0; d < n; ++d) {
    double low = kInfinity;
    double high = -kInfinity;
    for (Index s = 0; s < count; ++s) {
      low = std::min(low, sample[s][d]);
      high = std::max(high, sample[s][d]);
    }
    if (high - low > widest) node.axis = d;
    widest = std::max(widest, high - low);
  }
  std::array<double, kSample> keys{};
  for (Index s = 0; s < count; ++s) keys[s] = sample[s][node.axis];
  std::nth_element(keys.begin(), keys.begin() + count / 2, keys.begin() + count);
  node.split = keys[count / 2];
}

// Returns where the right child begins. Any cut is correct, since boxes follow from the balls.
template <class Dim>
Index BallTree::partition(Dim n, const Node& node) {
  double* centers = leaves_.centers.data();
  Index middle = node.begin;
  const auto bring_forward = [&](auto belongs) {  // without a branch, which could not be guessed
    for (Index slot = middle; slot < node.end; ++slot) {
      const bool left = belongs(centers[slot * n + node.axis], node.split);
      for (int d = 0; d < n; ++d) std::swap(centers[slot * n + d], centers[middle * n + d]);
      std::swap(leaves_.radii[slot], leaves_.radii[middle]);
      std::swap(indices_[slot], indices_[middle]);
      middle += left ? 1 : 0;
    }
  };
  const Index least = (node.end - node.begin) / kLeastPart;
  bring_forward(std::less());
  if (middle < node.begin + least) bring_forward(std::less_equal());
  return std::clamp(middle, node.begin + least, node.end - least);
}

BallIndex::BallIndex(Balls balls, Periods periods)
    : balls_(std::move(balls)), periods_(std::move(periods)) {
  periods_.wrap(balls_);
  for (const double radius : balls_.radii) largest_ = std::max(largest_, radius);
  plant();
}

void BallIndex::add(const double* center, double radius) {
  balls_.add(center, radius);
  periods_.wrap(balls_.center(balls_.size() - 1));
  largest_ = std::max(largest_, radius);
  plant();
}

void BallIndex::plant() {
  if (balls_.size() - in_trees_ <= BallTree::kLeafSize) return;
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
  visit(x, cap, [&](Index i, Image /*image*/, double gap) {
    if (i != ignored) cap = std::min(cap, gap);
  });
  return cap;
}

}  // namespace malfatti
