// Finding the planes near a point, among many.
#pragma once

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/walls/planes.hpp"

namespace malfatti {

// A k-d tree over unit normals, with offsets for radii. A node's least offset and the box around
// its normals bound the distance to all of its planes.
class PlaneIndex {
 public:
  static constexpr Index kFewestPlanes = 100;  // fewer are sooner scanned

  explicit PlaneIndex(const Planes& planes) : tree_(as_balls(planes), 0, planes.count()) {
    for (const BallTree::Node& node : tree_.nodes()) {
      const auto offsets = tree_.slots().radii.begin();
      least_offsets_.push_back(*std::min_element(offsets + node.begin, offsets + node.end));
    }
  }

  // Calls `found(plane, distance)` for each plane within `range` of x. `found` may lower `range`.
  template <class Dim, class Found>
  void visit(Dim n, const double* x, const double& range, Found&& found, Index at = 0) const {
    const BallTree::Node& node = tree_.nodes()[at];
    const double* low = tree_.box(at);
    const double* high = low + n;
    double height = 0;
    double size = std::abs(least_offsets_[at]);
    for (int d = 0; d < n; ++d) {
      height += std::max(low[d] * x[d], high[d] * x[d]);
      size += std::abs(x[d]);
    }
    const double length = std::sqrt(dot(n, x, x));
    if (least_offsets_[at] - std::min(height, length) > range + kSlack * size) return;
    if (node.right == 0) {
      const Balls& slots = tree_.slots();
      for (Index slot = node.begin; slot < node.end; ++slot) {
        const double gap = slots.radii[slot] - dot(n, slots.center(slot), x);
        if (gap <= range) found(tree_.indices()[slot], gap);
      }
      return;
    }
    const bool left_first = x[node.axis] < node.split * length;
    visit(n, x, range, found, left_first ? at + 1 : node.right);
    visit(n, x, range, found, left_first ? node.right : at + 1);
  }

 private:
  static constexpr double kSlack = 1e-12;  // for rounding

  static Balls as_balls(const Planes& planes) {
    Balls balls(planes.dim());
    for (Index plane = 0; plane < planes.count(); ++plane)
      balls.add(planes.normal(planes.dim(), plane), planes.offset(plane));
    return balls;
  }

  BallTree tree_;
  std::vector<double> least_offsets_;
};

}  // namespace malfatti
