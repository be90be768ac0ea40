// The edges of an outline in the plane.
#pragma once

#include <array>
#include <vector>

#include "malfatti/walls/touch.hpp"

namespace malfatti {

// Closed rings, each with the inside on its left. A ball must keep `inset` away from every edge.
// An edge alone cannot tell inside from outside, so its distance is that of either side;
// SegmentIndex can. Walls says what each query means.
class Segments {
 public:
  using Xy = std::array<double, 2>;

  struct Edge {
    Xy start;
    Xy along;  // of length 1
    double length;

    // How far along it x lies, from its start.
    [[nodiscard]] double progress(const double* x) const {
      return (x[0] - start[0]) * along[0] + (x[1] - start[1]) * along[1];
    }
    [[nodiscard]] double leftward(const double* x) const {
      return (x[1] - start[1]) * along[0] - (x[0] - start[0]) * along[1];
    }
    [[nodiscard]] double squared_distance(const double* x) const {
      const double at = progress(x);
      const double beyond = at - std::min(std::max(at, 0.0), length);
      return beyond * beyond + leftward(x) * leftward(x);
    }
  };

  Segments() = default;
  // Edge e starts at corner e. Each ring is a run of them.
  Segments(const std::vector<double>& corners, std::vector<WallRun> rings, double inset);

  [[nodiscard]] Index count() const { return std::ssize(edges_); }
  [[nodiscard]] double inset() const { return inset_; }
  [[nodiscard]] const std::vector<WallRun>& rings() const { return rings_; }
  [[nodiscard]] const Edge& edge(Index e) const { return edges_[e]; }
  [[nodiscard]] const Xy& end(Index e) const { return edges_[next_[e]].start; }
  [[nodiscard]] bool begins_ring(Index e) const { return previous_[e] != e - 1; }

  [[nodiscard]] double distance(Index e, const double* x) const {
    return std::sqrt(edges_[e].squared_distance(x)) - inset_;
  }

  Touch touch(Index e, const double* x, double* outward) const;

  // Whether, from some point within `slack` of x, the distance along the ring can be least or
  // greatest on this edge or at its start. Elsewhere a ball presses on nothing.
  [[nodiscard]] bool faces(Index e, const double* x, double slack) const {
    const Edge& before = edges_[previous_[e]];
    const double past = before.progress(x) - before.length;
    const double at = edges_[e].progress(x);
    return std::min(past, at - edges_[e].length) <= slack && std::max(past, at) >= -slack;
  }

  // The run without the ends that a ball cannot press on, until it moves and grows by `slack`.
  [[nodiscard]] WallRun trimmed(WallRun run, const double* x, double radius, double slack) const;

  // Calls `press(overlap, sign)`, with `outward` set, for a soft ball against a run of one ring.
  //
  // A spring for each edge would count a reflex corner twice, and a finely divided curve hundreds
  // of times. So springs sit where the distance along the ring is least, and are taken away again
  // (sign -1) where it is greatest. That sum is the edges' springs less the corners', and so has a
  // continuous gradient.
  template <class Press>
  void visit_overlaps(WallRun run, const double* x, double radius, double* outward,
                      Press&& press) const {
    const double reach = radius + inset_;
    const Edge& before = edges_[previous_[run.first]];
    bool approaching = before.progress(x) >= before.length;
    for (Index e = run.first; e < run.first + run.count; ++e) {
      const Edge& here = edges_[e];
      const double at = here.progress(x);
      if (approaching != (at >= 0) && squared_distance(2, x, here.start.data()) < reach * reach) {
        const double overlap = reach - touch_corner(e, x, outward);
        if (overlap > 0) press(overlap, approaching ? 1 : -1);
      }
      approaching = at >= here.length;
      if (at >= 0 && !approaching) {
        const double overlap = reach - touch_side(e, x, outward);
        if (overlap > 0) press(overlap, 1);
      }
    }
  }

 private:
  // Edges kStretch * s to kStretch * (s + 1) - 1, and the one before them.
  struct Stretch {
    double length = 0;
    double turn = 0;  // the furthest that their directions lie from the first's
  };
  static constexpr Index kStretch = 8;

  [[nodiscard]] bool stretch_faces(Index first, const double* x, double slack) const;

  double touch_side(Index e, const double* x, double* outward) const {
    const double left = edges_[e].leftward(x);
    const double side = left < 0 ? -1 : 1;
    outward[0] = side * edges_[e].along[1];
    outward[1] = -side * edges_[e].along[0];
    return side * left;
  }

  double touch_corner(Index e, const double* x, double* outward) const {
    const double* corner = edges_[e].start.data();
    const double length = malfatti::distance(2, x, corner);
    if (!(length > 1e-150)) return touch_side(e, x, outward);
    for (int d = 0; d < 2; ++d) outward[d] = (corner[d] - x[d]) / length;
    return length;
  }

  std::vector<Edge> edges_;
  std::vector<Index> previous_;
  std::vector<Index> next_;
  std::vector<Stretch> stretches_;
  std::vector<WallRun> rings_;
  double inset_ = 0;
};

}  // namespace malfatti
