// Finding the edges near a point, and telling inside from outside, however many edges there are.
#pragma once

#include <span>
#include <vector>

#include "malfatti/support/random.hpp"
#include "malfatti/walls/segments.hpp"

namespace malfatti {

// A tree of boxes over the edges. In front of it stands a grid of signed distances, which answers
// at once for the many points that are far from every edge.
class SegmentIndex {
 public:
  // It keeps a reference.
  explicit SegmentIndex(const Segments& segments);

  [[nodiscard]] bool contains(const double* x) const;

  // The distance is negative outside. An edge further away than `cap` may be passed over.
  [[nodiscard]] NearestWall nearest(const double* x, double cap = kInfinity) const;

  // An upper bound on that distance, which needs no search.
  [[nodiscard]] double distance_at_most(const double* x) const;

  // Calls `found(edge, distance)` for each edge within `range`.
  template <class Found>
  void visit_near(const double* x, double range, Found&& found) const {
    const double reach = range + segments_.inset();
    if (reach < 0 || least_depth(x) > reach) return;
    const auto reached = [&](const Box& box) { return box.squared_distance(x) <= reach * reach; };
    visit_edges(reached, [&](Index e) {
      const double squared = segments_.edge(e).squared_distance(x);
      if (squared <= reach * reach) found(e, std::sqrt(squared) - segments_.inset());
    });
  }

  // A point of the outline, close to uniformly: a level by its width, then a place on it.
  void sample(double* x, Random& random) const;

 private:
  struct Box {
    Segments::Xy low{kInfinity, kInfinity};
    Segments::Xy high{-kInfinity, -kInfinity};
    bool whole_rings = false;  // whether that is what it holds

    void include(const Segments::Xy& point);
    [[nodiscard]] double squared_distance(const double* x) const {
      const double across = std::max(std::max(low[0] - x[0], x[0] - high[0]), 0.0);
      const double up = std::max(std::max(low[1] - x[1], x[1] - high[1]), 0.0);
      return across * across + up * up;
    }
  };

  struct Node {
    Box box;
    WallRun edges{0, 0};  // none, unless it is a leaf
    Index after = 0;      // the first node that is not below it; its first child is the next node
  };

  template <class Enter, class Visit>
  void visit_edges(Enter enter, Visit visit) const {
    for (Index at = 0; at < std::ssize(nodes_);) {
      const Node& node = nodes_[at];
      if (!enter(node.box)) {
        at = node.after;
        continue;
      }
      for (Index e = node.edges.first; e < node.edges.first + node.edges.count; ++e) visit(e);
      ++at;
    }
  }

  void build(std::span<WallRun> runs, bool whole_rings = true);
  void descend(Index at, const double* x, NearestWall& found) const;
  template <class Visit>
  void visit_crossings(double from, double to, double level, Visit visit) const;
  [[nodiscard]] bool crosses_oddly(const double* x) const;
  [[nodiscard]] std::vector<double> crossings(double level) const;
  void lay_grid();
  void cut_slabs();

  // A lower bound on the signed distance to the rings themselves.
  [[nodiscard]] double least_depth(const double* x) const {
    const double column = (x[0] - nodes_[0].box.low[0]) * cells_per_length_;
    const double row = (x[1] - nodes_[0].box.low[1]) * cells_per_length_;
    if (!(column >= 0 && column < columns_ && row >= 0 && row < rows_)) return -kInfinity;
    return least_depths_[static_cast<Index>(row) * columns_ + static_cast<Index>(column)];
  }

  const Segments& segments_;
  std::vector<Node> nodes_;
  double cells_per_length_ = 0;
  Index columns_ = 0;
  Index rows_ = 0;
  std::vector<double> least_depths_;
  std::vector<double> levels_;  // between which the slabs lie
  std::vector<double> areas_;   // up to the top of each slab
};

}  // namespace malfatti
