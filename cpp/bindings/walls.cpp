#include "malfatti/walls/walls.hpp"

#include <memory>
#include <vector>

#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "malfatti/room/neighbours.hpp"
#include "malfatti/walls/shrink_to_planes.hpp"

namespace malfatti::bindings {
namespace {

Planes to_planes(int dim, const Array<double>& normals, const Array<double>& offsets) {
  if (normals.size() != offsets.size() * dim) {
    throw py::value_error("the normals do not match the offsets and the dimension");
  }
  return {dim, to_vector(normals), to_vector(offsets)};
}

Array<double> radii_within_walls(const Array<double>& a, const Array<double>& b,
                                 const Array<double>& centers, const Array<double>& radii) {
  Balls balls = to_balls(centers, radii);
  const Planes planes = to_planes(balls.dim, a, b);
  without_gil([&] { shrink_to_planes(planes, balls); });
  return to_array(balls.radii);
}

std::shared_ptr<Walls> make_walls(const Array<double>& normals, const Array<double>& offsets,
                                  const Array<double>& lower, const Array<double>& upper) {
  if (lower.size() != upper.size()) throw py::value_error("lower and upper do not match");
  return std::make_shared<Walls>(to_planes(static_cast<int>(lower.size()), normals, offsets),
                                 to_vector(lower), to_vector(upper));
}

Balls to_points(const Walls& walls, const Array<double>& points) {
  if (points.ndim() != 2 || points.shape(1) != walls.dim()) {
    throw py::value_error("points must have one column for each dimension of the walls");
  }
  Balls balls(walls.dim(), points.shape(0));
  balls.centers = to_vector(points);
  return balls;
}

Array<std::int64_t> near(const Walls& walls, const Array<double>& centers,
                         const Array<double>& reach) {
  Balls balls = to_points(walls, centers);
  if (reach.size() != balls.size()) throw py::value_error("each centre must have one reach");
  balls.radii = to_vector(reach);
  std::vector<Link> links;
  without_gil([&] { find_walls(walls, balls, links); });
  return to_table(links);
}

py::tuple touch(const Walls& walls, const Array<std::int64_t>& indices,
                const Array<double>& points) {
  const Balls at = to_points(walls, points);
  if (indices.size() != at.size()) throw py::value_error("each point must have one wall");
  Balls touches(walls.dim(), at.size());
  for (Index p = 0; p < at.size(); ++p) {
    const Index wall = indices.data()[p];
    if (wall < 0 || wall >= walls.count()) throw py::index_error("there is no such wall");
    touches.radii[p] = walls.touch(at.dim, wall, at.center(p), touches.center(p)).distance;
  }
  return py::make_tuple(to_array(touches.radii), centers_of(touches));
}

Array<double> clearance(const Walls& walls, const Array<double>& points) {
  Balls at = to_points(walls, points);
  without_gil([&] {
    for (Index p = 0; p < at.size(); ++p) at.radii[p] = walls.clearance(at.center(p));
  });
  return to_array(at.radii);
}

Array<double> move_inside(const Walls& walls, const Array<double>& points, double margin) {
  Balls moved = to_points(walls, points);
  without_gil([&] {
    for (Index p = 0; p < moved.size(); ++p) walls.move_inside(moved.center(p), margin);
  });
  return centers_of(moved);
}

Array<double> sample(const Walls& walls, Index count, std::uint64_t seed) {
  Random random(seed);
  return centers_of(without_gil([&] { return walls.sample(count, random); }));
}

}  // namespace

void bind_walls(py::module_& module) {
  module.def("radii_within_walls", &radii_within_walls);
  py::class_<Walls, std::shared_ptr<Walls>>(module, "Walls")
      .def(py::init(&make_walls), py::kw_only(), py::arg("normals"), py::arg("offsets"),
           py::arg("lower"), py::arg("upper"))
      .def_property_readonly("count", &Walls::count)
      .def("near", &near, py::arg("centers"), py::arg("reach"))
      .def("touch", &touch, py::arg("walls"), py::arg("points"))
      .def("clearance", &clearance, py::arg("points"))
      .def("move_inside", &move_inside, py::arg("points"), py::arg("margin"))
      .def("sample", &sample, py::arg("count"), py::arg("seed"));
}

}  // namespace malfatti::bindings
