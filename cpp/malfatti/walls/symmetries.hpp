// Reflections and turns that leave the container as it is.
//
// They are found by trial and serve only to suggest packings, so a false or missing one costs time
// and nothing else. `prove` has its own, which are exact.
#pragma once

#include "malfatti/walls/walls.hpp"

namespace malfatti {

class Isometry {
 public:
  explicit Isometry(int dim);  // the identity

  // In the plane normal . x = offset. The normal may have any length.
  static Isometry reflection(const Point& normal, double offset);

  void apply(const double* x, double* image) const;
  [[nodiscard]] Balls moved(const Balls& balls) const;
  [[nodiscard]] Isometry after(const Isometry& first) const;
  [[nodiscard]] bool same_as(const Isometry& other) const;

 private:
  int dim_;
  Point rows_;  // of the matrix, each followed by its shift
};

using Group = std::vector<Isometry>;  // the identity first

// As many as mirrors generate, up to a few dozen.
Group find_symmetries(const Walls& walls);

}  // namespace malfatti
