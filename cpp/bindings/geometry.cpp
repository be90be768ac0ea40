#include <vector>

#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "malfatti/geometry/pairs.hpp"
#include "malfatti/geometry/shrink_apart.hpp"

namespace malfatti::bindings {
namespace {

Array<std::int64_t> near_pairs(const Array<double>& centers, const Array<double>& reach) {
  const Balls balls = to_balls(centers, reach);
  std::vector<Link> pairs;
  without_gil([&] { find_pairs(balls, pairs); });
  return to_table(pairs);
}

Array<double> radii_within_walls(const Array<double>& a, const Array<double>& b,
                                 const Array<double>& centers, const Array<double>& radii) {
  Balls balls = to_balls(centers, radii);
  if (a.size() != b.size() * balls.dim) throw py::value_error("A, b and centers do not match");
  {
    const py::gil_scoped_release release;
    shrink_to_walls({a.data(), a.data() + a.size()}, {b.data(), b.data() + b.size()}, balls);
  }
  return to_array(balls.radii);
}

Array<double> radii_apart(const Array<double>& centers, const Array<double>& radii) {
  Balls balls = to_balls(centers, radii);
  {
    const py::gil_scoped_release release;
    shrink_apart(balls);
  }
  return to_array(balls.radii);
}

}  // namespace

void bind_geometry(py::module_& module) {
  module.def("near_pairs", &near_pairs);
  module.def("radii_within_walls", &radii_within_walls);
  module.def("radii_apart", &radii_apart);
}

}  // namespace malfatti::bindings
