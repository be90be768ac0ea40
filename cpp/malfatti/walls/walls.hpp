// The container, as the solvers see it.
#pragma once

#include <utility>
#include <vector>

#include "malfatti/geometry/balls.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

// A bounded convex polytope in the solvers' frame: its inscribed ball is the unit ball at the
// origin. Solvers ask only for distances, normals, chords and samples, so another shape of
// container starts here.
class Walls {
 public:
  // The walls are normal . x <= offset with unit normals; `lower` and `upper` box them in.
  Walls(std::vector<double> normals, std::vector<double> offsets, Point lower, Point upper);

  [[nodiscard]] int dim() const { return dim_; }
  [[nodiscard]] Index count() const { return static_cast<Index>(offsets_.size()); }

  // Points outward.
  [[nodiscard]] const double* normal(Index wall) const { return normals_.data() + wall * dim_; }

  // Positive inside.
  template <class Dim>
  [[nodiscard]] double distance(Dim n, Index wall, const double* x) const {
    return offsets_[wall] - dot(n, normals_.data() + wall * n, x);
  }

  [[nodiscard]] Index nearest(const double* x) const;

  // The distance to the nearest wall.
  [[nodiscard]] double clearance(const double* x) const;

  // The range of t for which x + t * direction has clearance `margin`, given that x has.
  [[nodiscard]] std::pair<double, double> chord(const double* x, const double* direction,
                                                double margin = 0) const;

  // Moves x towards the origin until its clearance is at least `margin`, which is below 1.
  void move_inside(double* x, double margin) const;

  // Close to uniformly distributed points inside, as balls of radius 0.
  [[nodiscard]] Balls sample(Index count, Random& random) const;

 private:
  bool sample_from_box(double* x, Random& random) const;
  void hit_and_run(double* x, const Balls& earlier, Random& random) const;

  int dim_;
  std::vector<double> normals_;
  std::vector<double> offsets_;
  Point lower_;
  Point upper_;
};

}  // namespace malfatti
