// Flat walls.
#pragma once

#include <vector>

#include "malfatti/walls/touch.hpp"

namespace malfatti {

// The half-spaces normal . x <= offset. Distances come in multiples of the normal's length: Walls
// holds unit normals, whereas the model and the strict shrink keep a user's rows as given.
// Walls says what each query means.
class Planes {
 public:
  Planes() = default;
  // `normals` holds them row by row.
  Planes(int dim, std::vector<double> normals, std::vector<double> offsets);

  [[nodiscard]] int dim() const { return dim_; }
  [[nodiscard]] Index count() const { return static_cast<Index>(offsets_.size()); }
  [[nodiscard]] double offset(Index plane) const { return offsets_[plane]; }

  template <class Dim>
  [[nodiscard]] const double* normal(Dim n, Index plane) const {
    return normals_.data() + plane * n;
  }

  template <class Dim>
  [[nodiscard]] double distance(Dim n, Index plane, const double* x) const {
    return offsets_[plane] - dot(n, normal(n, plane), x);
  }

  template <class Dim>
  Touch touch(Dim n, Index plane, const double* x, double* outward) const {
    std::copy_n(normal(n, plane), int{n}, outward);
    return {distance(n, plane, x)};
  }

  template <class Dim, class Found>
  void visit_near(Dim n, const double* x, double range, Found&& found) const {
    for (Index plane = 0; plane < count(); ++plane) {
      if (const double gap = distance(n, plane, x); gap <= range) found(plane, gap);
    }
  }

  template <class Dim>
  [[nodiscard]] double clearance(Dim n, const double* x) const {
    double least = kInfinity;
    for (Index plane = 0; plane < count(); ++plane) least = std::min(least, distance(n, plane, x));
    return least;
  }

  [[nodiscard]] NearestWall nearest(const double* x) const;

  // Infinite where no plane ends it.
  [[nodiscard]] Chord chord(const double* x, const double* direction, double margin) const;

  // Moves x towards the origin, whose own clearance must exceed `margin`.
  void move_inside(double* x, double margin) const;

 private:
  int dim_ = 0;
  std::vector<double> normals_;
  std::vector<double> offsets_;
};

}  // namespace malfatti
