// The container, as the solvers see it.
#pragma once

#include <optional>

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/support/random.hpp"
#include "malfatti/walls/plane_index.hpp"
#include "malfatti/walls/segment_index.hpp"
#include "malfatti/walls/wall_set.hpp"

namespace malfatti {

// A bounded container in the solvers' frame: no ball in it is larger than the unit ball, and the
// largest that is known lies at the origin. Without obstacles or an outline, they are the same.
//
// Each kind of wall has its own loops, which the queries here combine. Solvers learn of a wall by
// its touch at a point.
class Walls {
 public:
  // The planes have unit normals. `lower` and `upper` box the container in. A periodic container
  // has a plane without a normal, which stands for each ball's own image, and its other walls run
  // along the axes that wrap.
  Walls(WallSet set, Point lower, Point upper, Periods periods);
  Walls(const Walls&) = delete;
  Walls& operator=(const Walls&) = delete;

  [[nodiscard]] int dim() const { return static_cast<int>(lower_.size()); }
  [[nodiscard]] Index count() const { return set_.count(); }
  [[nodiscard]] const Point& lower() const { return lower_; }
  [[nodiscard]] const Point& upper() const { return upper_; }
  [[nodiscard]] const Periods& periods() const { return periods_; }
  [[nodiscard]] bool flat() const { return count() == set_.planes.count(); }
  [[nodiscard]] bool convex() const { return count() == set_.first_obstacle(); }
  [[nodiscard]] bool has_rounds() const { return set_.rounds.count() > 0; }
  [[nodiscard]] bool has_outline() const { return outline_.has_value(); }
  [[nodiscard]] bool is_flat(Index wall) const { return wall < set_.first_round(); }

  // Whether a wall curves around the balls, so that its tangent planes lie outside the container.
  [[nodiscard]] bool encloses(Index wall) const {
    return !is_flat(wall) && wall < set_.first_obstacle();
  }

  // To a point outside an outline, no edge is near. It meets this one more wall instead, which
  // leads back inside.
  [[nodiscard]] Index way_back() const { return count(); }

  // Whether a ball of this radius can keep to the edges while its centre crosses one.
  [[nodiscard]] bool lets_through(double radius) const {
    return outline_ && radius + set_.segments.inset() <= 0;
  }

  // Writes n entries to `outward`.
  template <class Dim>
  Touch touch(Dim n, Index wall, const double* x, double* outward) const {
    if (is_flat(wall)) return set_.planes.touch(n, wall, x, outward);
    return wall == way_back() ? touch_outline(x, outward) : set_.touch(n, wall, x, outward);
  }

  // Calls `found(wall, distance)` for each wall at a distance of at most `range`, in any order.
  template <class Dim, class Found>
  void visit_near(Dim n, const double* x, double range, Found&& found) const {
    if (planes_) {
      planes_->visit(n, x, range, found);
    } else {
      set_.planes.visit_near(n, x, range, found);
    }
    if (flat()) return;
    for (Index round = 0; round < set_.rounds.count(); ++round) {
      const double gap = set_.rounds.distance(n, round, x);
      if (gap <= range) found(set_.first_round() + round, gap);
    }
    if (obstacles_) {
      obstacles_->visit(n, x, range,
                        [&](Index i, double gap) { found(set_.first_obstacle() + i, gap); });
    }
    if (!outline_) return;
    if (outline_->contains(x)) {
      outline_->visit_near(x, range,
                           [&](Index e, double gap) { found(set_.first_segment() + e, gap); });
    } else if (const double gap = outline_->nearest(x).distance; gap <= range) {
      found(way_back(), gap);
    }
  }

  // Whether a wall and the one before it are edges that a soft ball feels as one.
  [[nodiscard]] bool continues(Index wall) const {
    const Index edge = wall - set_.first_segment();
    return edge > 0 && wall < count() && !set_.segments.begins_ring(edge);
  }

  // False for an edge that its neighbours hide from every point within `slack` of x.
  [[nodiscard]] bool faces(Index wall, const double* x, double slack) const {
    const Index edge = wall - set_.first_segment();
    return edge < 0 || wall >= count() || set_.segments.faces(edge, x, slack);
  }

  // The part of a run of edges that a soft ball can feel, until it moves and grows by `slack`.
  [[nodiscard]] WallRun trimmed(WallRun run, const double* x, double radius, double slack) const {
    const Index first = set_.first_segment();
    run = set_.segments.trimmed({run.first - first, run.count}, x, radius, slack);
    return {run.first + first, run.count};
  }

  // Calls `press(overlap, sign)`, with `outward` set, for each spring between a soft ball and one
  // wall or a run of such edges. The distance has a kink on a round wall's axis, which is smoothed
  // within `blur` of it.
  template <class Dim, class Press>
  void visit_overlaps(Dim n, WallRun run, const double* x, double radius, double blur,
                      double* outward, Press&& press) const {
    if (run.first >= set_.first_segment() && run.first < count()) {
      run.first -= set_.first_segment();
      return set_.segments.visit_overlaps(run, x, radius, outward, press);
    }
    const Touch found = touch(n, run.first, x, outward);
    double overlap = radius - found.distance;
    if (encloses(run.first) && (found.curvature == 0 || found.curvature * blur > 1)) {
      const double share = found.curvature == 0 ? 0 : 1 / (found.curvature * blur);
      overlap += blur * (1 - share) * (1 - share) / 2;
      for (int d = 0; d < n; ++d) outward[d] *= share;
    }
    if (overlap > 0) press(overlap, 1);
  }

  // The first of the walls at the least distance.
  [[nodiscard]] NearestWall nearest(const double* x) const;

  // That distance alone, and faster; or anything from `cap` up, if it is that much.
  [[nodiscard]] double clearance(const double* x, double cap = kInfinity) const;

  // Whether that distance is at least `least`. It is quick for points far outside, too.
  [[nodiscard]] bool clears(const double* x, double least) const {
    if (outline_ && outline_->distance_at_most(x) < least) return false;
    if (planes_ && crosses_a_plane(x, least)) return false;
    return clearance(x, std::max(least, 0.0)) >= least;
  }

  // The stretch of the line through x that keeps `margin` from the planes and the round walls,
  // given that x does. It is x alone if `direction` is zero, or if only an outline bounds it.
  [[nodiscard]] Chord chord(const double* x, const double* direction, double margin = 0) const;

  // Moves x, if it must, until its clearance is at least `margin`, or else to the origin.
  void move_inside(double* x, double margin) const;

  // The same by leaving one wall after another. Returns false if that does not get there.
  bool step_inside(double* x, double margin) const;

  // Close to uniformly distributed points inside, as balls of radius 0.
  [[nodiscard]] Balls sample(Index count, Random& random) const;

  // A random point on the boundary, or in a periodic container on an edge of the cell.
  [[nodiscard]] Point sample_boundary(Random& random) const;

 private:
  [[nodiscard]] bool crosses_a_plane(const double* x, double radius) const;
  [[nodiscard]] NearestWall nearest_plane(const double* x, double cap) const;
  template <class Dim>
  [[nodiscard]] NearestWall nearest_curved(Dim n, const double* x, double cap) const;
  Touch touch_outline(const double* x, double* outward) const;
  void move_inside_walls(double* x, double margin) const;
  void search_inside(double* x, double margin) const;
  bool sample_directly(double* x, Random& random) const;
  void hit_and_run(double* x, const Balls& earlier, Random& random) const;

  WallSet set_;
  Point lower_;
  Point upper_;
  Periods periods_;
  std::optional<PlaneIndex> planes_;
  std::optional<BallTree> obstacles_;
  std::optional<SegmentIndex> outline_;
};

}  // namespace malfatti
