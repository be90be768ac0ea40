#include "malfatti/walls/walls.hpp"

#include <pybind11/stl.h>

#include <memory>
#include <utility>
#include <vector>

#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "malfatti/room/inscribed_ball.hpp"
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

// A row (radius, centre) for each. Without `axes`, they are whole spheres.
Rounds to_rounds(int dim, const Array<double>& table, std::vector<int> axes, bool inside) {
  if (table.size() % (dim + 1) != 0)
    throw py::value_error("the round walls do not match the dimension");
  Balls spheres(dim);
  for (Index at = 0; at < table.size(); at += dim + 1)
    spheres.add(table.data() + at + 1, table.data()[at]);
  axes.resize(spheres.size(), dim);
  return {std::move(spheres), std::move(axes), inside};
}

Segments to_segments(int dim, const Array<double>& corners, const std::vector<Index>& sizes,
                     double inset) {
  std::vector<WallRun> rings;
  rings.reserve(sizes.size());
  Index first = 0;
  for (const Index size : sizes) rings.push_back({std::exchange(first, first + size), size});
  if (corners.size() != 2 * first || (first > 0 && dim != 2))
    throw py::value_error("the corners do not match the rings and the dimension");
  return {to_vector(corners), std::move(rings), inset};
}

std::shared_ptr<WallSet> make_set(int dim, const Array<double>& normals,
                                  const Array<double>& offsets, const Array<double>& rounds,
                                  const std::vector<int>& axes, const Array<double>& obstacles,
                                  const Array<double>& corners,
                                  const std::vector<Index>& ring_sizes, double inset) {
  return std::make_shared<WallSet>(
      WallSet{to_planes(dim, normals, offsets), to_rounds(dim, rounds, axes, true),
              to_rounds(dim, obstacles, {}, false), to_segments(dim, corners, ring_sizes, inset)});
}

std::shared_ptr<Walls> make_walls(const WallSet& set, const Array<double>& lower,
                                  const Array<double>& upper, const Periods& periods) {
  if (lower.size() != set.planes.dim() || upper.size() != lower.size())
    throw py::value_error("lower and upper do not match the dimension");
  const Point low = to_vector(lower);
  const Point high = to_vector(upper);
  return without_gil([&] { return std::make_shared<Walls>(set, low, high, periods); });
}

py::tuple inscribed_ball(const Walls& walls) {
  const InscribedBall ball = without_gil([&] { return find_inscribed_ball(walls); });
  return py::make_tuple(to_array(ball.center), ball.radius, ball.at_most);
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
    if (wall < 0 || wall > walls.count() - (walls.has_outline() ? 0 : 1))
      throw py::index_error("there is no such wall");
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
  const Array<double> none(0);
  py::class_<WallSet, std::shared_ptr<WallSet>>(module, "WallSet")
      .def(py::init(&make_set), py::arg("dim"), py::kw_only(), py::arg("normals") = none,
           py::arg("offsets") = none, py::arg("rounds") = none,
           py::arg("axes") = std::vector<int>(), py::arg("obstacles") = none,
           py::arg("corners") = none, py::arg("ring_sizes") = std::vector<Index>(),
           py::arg("inset") = 0.0);
  py::class_<Walls, std::shared_ptr<Walls>>(module, "Walls")
      .def(py::init(&make_walls), py::arg("walls"), py::arg("lower"), py::arg("upper"),
           py::arg("periods") = Periods())
      .def("inscribed_ball", &inscribed_ball)
      .def_property_readonly("count", &Walls::count)
      .def("near", &near, py::arg("centers"), py::arg("reach"))
      .def("touch", &touch, py::arg("walls"), py::arg("points"))
      .def("clearance", &clearance, py::arg("points"))
      .def("move_inside", &move_inside, py::arg("points"), py::arg("margin"))
      .def("sample", &sample, py::arg("count"), py::arg("seed"));
}

}  // namespace malfatti::bindings
