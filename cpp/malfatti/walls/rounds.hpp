// Round walls: spheres and cylinders that hold the balls, or obstacles that they must avoid.
#pragma once

#include <utility>
#include <vector>

#include "malfatti/walls/touch.hpp"

namespace malfatti {

// A wall is round on the first `axes` coordinates and straight along the others. Walls says what
// each query means.
class Rounds {
 public:
  Rounds() = default;
  Rounds(Balls spheres, std::vector<int> axes, bool inside)
      : spheres_(std::move(spheres)), axes_(std::move(axes)), side_(inside ? 1 : -1) {}

  [[nodiscard]] Index count() const { return spheres_.size(); }
  [[nodiscard]] const Balls& spheres() const { return spheres_; }
  [[nodiscard]] int axes(Index round) const { return axes_[round]; }

  template <class Dim>
  [[nodiscard]] double from_axis(Dim n, Index round, const double* x) const {
    const double* center = spheres_.centers.data() + round * n;
    return axes_[round] == n ? malfatti::distance(n, x, center)
                             : malfatti::distance(axes_[round], x, center);
  }

  template <class Dim>
  [[nodiscard]] double distance(Dim n, Index round, const double* x) const {
    return side_ * (spheres_.radii[round] - from_axis(n, round, x));
  }

  // On the axis every way out is as good as another, and `outward` is their mean, zero.
  template <class Dim>
  Touch touch(Dim n, Index round, const double* x, double* outward) const {
    const double* center = spheres_.centers.data() + round * n;
    const double length = from_axis(n, round, x);
    const double curvature = length > 1e-150 ? side_ / length : 0;
    for (int d = 0; d < n; ++d) outward[d] = d < axes_[round] ? curvature * (x[d] - center[d]) : 0;
    return {side_ * (spheres_.radii[round] - length), curvature, axes_[round]};
  }

  // Narrows `found` to the inside of these walls.
  void cut_chord(const double* x, const double* direction, double margin, Chord& found) const;

 private:
  Balls spheres_;
  std::vector<int> axes_;
  double side_ = 1;
};

}  // namespace malfatti
