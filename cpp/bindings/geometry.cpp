#include <vector>

#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "malfatti/geometry/pairs.hpp"
#include "malfatti/geometry/shrink_apart.hpp"

namespace malfatti::bindings {
namespace {

// A row for each pair: its balls, and then its image.
py::array near_pairs(const Array<double>& centers, const Array<double>& reach,
                     const Periods& periods) {
  const Balls balls = to_balls(centers, reach);
  std::vector<std::int64_t> table;
  const int width = 2 + (periods.any() ? balls.dim : 0);
  without_gil([&] {
    std::vector<Pair> pairs;
    find_pairs(balls, periods, pairs);
    table.reserve(pairs.size() * width);
    for (const auto [i, j, image] : pairs) {
      table.insert(table.end(), {i, j});
      append_image(table, periods, balls.dim, image);
    }
  });
  return to_array(table).reshape({-1, width});
}

Array<double> radii_apart(const Array<double>& centers, const Array<double>& radii,
                          const Array<double>& floors, double spacing, const Periods& periods) {
  Balls balls = to_balls(centers, radii);
  if (floors.size() != radii.size()) throw py::value_error("each ball must have one floor");
  const std::vector<double> least = to_vector(floors);
  without_gil([&] { shrink_apart(balls, periods, least, spacing); });
  return to_array(balls.radii);
}

}  // namespace

void bind_geometry(py::module_& module) {
  py::class_<Periods>(module, "Periods")
      .def(py::init([](const Array<double>& lower, const Array<double>& sides) {
        return Periods(to_vector(lower), to_vector(sides));
      }));
  module.def("near_pairs", &near_pairs, py::arg("centers"), py::arg("reach"),
             py::arg("periods") = Periods());
  module.def("radii_apart", &radii_apart, py::arg("centers"), py::arg("radii"), py::arg("floors"),
             py::arg("spacing"), py::arg("periods") = Periods());
}

}  // namespace malfatti::bindings
