// The container, as the solvers see it.
#pragma once

#include "malfatti/support/random.hpp"
#include "malfatti/walls/planes.hpp"

namespace malfatti {

// A bounded container in the solvers' frame: its inscribed ball is the unit ball at the origin.
//
// It holds one array for each kind of wall and numbers all walls in one sequence. Each kind has its
// own loops, which the queries here combine, so no hot loop makes a virtual call. Solvers learn of
// a wall only by its touch at a point, and so need not know its kind.
class Walls {
 public:
  // The planes have unit normals. `lower` and `upper` box the container in.
  Walls(Planes planes, Point lower, Point upper);

  [[nodiscard]] int dim() const { return static_cast<int>(lower_.size()); }
  [[nodiscard]] Index count() const { return planes_.count(); }

  // Writes n entries to `outward`.
  template <class Dim>
  Touch touch(Dim n, Index wall, const double* x, double* outward) const {
    return planes_.touch(n, wall, x, outward);
  }

  // Positive inside.
  template <class Dim>
  [[nodiscard]] double distance(Dim n, Index wall, const double* x) const {
    return planes_.distance(n, wall, x);
  }

  // Calls `found(wall, distance)` for each wall at a distance of at most `range`, in the order of
  // their numbers.
  template <class Dim, class Found>
  void visit_near(Dim n, const double* x, double range, Found&& found) const {
    planes_.visit_near(n, x, range, found);
  }

  // The first of the walls at the least distance.
  [[nodiscard]] NearestWall nearest(const double* x) const;

  // That distance alone, and faster.
  [[nodiscard]] double clearance(const double* x) const;

  // The stretch of the line through x that has clearance `margin`, given that x has. It is x alone
  // if `direction` is zero.
  [[nodiscard]] Chord chord(const double* x, const double* direction, double margin = 0) const;

  // Moves x, if it must, until its clearance is at least `margin`, which is below 1.
  void move_inside(double* x, double margin) const;

  // Close to uniformly distributed points inside, as balls of radius 0.
  [[nodiscard]] Balls sample(Index count, Random& random) const;

 private:
  bool sample_from_box(double* x, Random& random) const;
  void hit_and_run(double* x, const Balls& earlier, Random& random) const;

  Planes planes_;
  Point lower_;
  Point upper_;
};

}  // namespace malfatti
