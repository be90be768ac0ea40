// Balls to and from NumPy.
#pragma once

#include <vector>

#include "bindings/bindings.hpp"
#include "malfatti/geometry/balls.hpp"
#include "malfatti/geometry/pairs.hpp"

namespace malfatti::bindings {

inline std::vector<double> to_vector(const Array<double>& array) {
  return {array.data(), array.data() + array.size()};
}

template <class Scalar>
Array<Scalar> to_array(const std::vector<Scalar>& values) {
  return Array<Scalar>(static_cast<py::ssize_t>(values.size()), values.data());
}

inline Balls to_balls(const Array<double>& centers, const Array<double>& radii) {
  if (centers.ndim() != 2 || centers.shape(0) != radii.size()) {
    throw py::value_error("centers must have one row for each radius");
  }
  Balls balls(static_cast<int>(centers.shape(1)));
  balls.centers = to_vector(centers);
  balls.radii = to_vector(radii);
  return balls;
}

inline Array<double> centers_of(const Balls& balls) {
  return Array<double>({balls.size(), Index{balls.dim}}, balls.centers.data());
}

// Appends the sides that an image is moved by: one number for each axis, if any wraps.
inline void append_image(std::vector<std::int64_t>& row, const Periods& periods, int dim,
                         Image image) {
  if (!periods.any()) return;
  row.resize(row.size() + dim);
  periods.visit_digits(image, [&](int axis, int sides) { row[row.size() - dim + axis] = sides; });
}

inline Array<std::int64_t> to_table(const std::vector<Link>& links) {
  Array<std::int64_t> table({static_cast<Index>(links.size()), Index{2}});
  std::int64_t* entry = table.mutable_data();
  for (const auto [ball, other] : links) {
    *entry++ = ball;
    *entry++ = other;
  }
  return table;
}

}  // namespace malfatti::bindings
