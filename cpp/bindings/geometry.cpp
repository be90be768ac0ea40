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

Array<double> radii_apart(const Array<double>& centers, const Array<double>& radii,
                          const Array<double>& floors, double spacing) {
  Balls balls = to_balls(centers, radii);
  if (floors.size() != radii.size()) throw py::value_error("each ball must have one floor");
  const std::vector<double> least = to_vector(floors);
  without_gil([&] { shrink_apart(balls, least, spacing); });
  return to_array(balls.radii);
}

}  // namespace

void bind_geometry(py::module_& module) {
  module.def("near_pairs", &near_pairs);
  module.def("radii_apart", &radii_apart);
}

}  // namespace malfatti::bindings
