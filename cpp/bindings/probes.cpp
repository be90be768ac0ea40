// Inner parts of the core, bound only so that tests/core can reach them.
#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "malfatti/local/soft/springs.hpp"
#include "malfatti/room/holes.hpp"

namespace malfatti::bindings {
namespace {

void require(bool shapes_match) {
  if (!shapes_match) throw py::value_error("the shapes of the arguments do not match");
}

// The energy, its gradient, and the length that a shift of 1 stands for. Shifts and gradient have
// a row (radius, centre) for each ball.
py::tuple probe_springs(const Problem& problem, const Array<double>& centers,
                        const Array<double>& radii, const Array<float>& shifts, double softness,
                        Index pinned) {
  const Balls balls = to_balls(centers, radii);
  const Index k = balls.size();
  const Index width = balls.dim + 1;
  require(balls.dim == problem.dim() && k == problem.size() && shifts.size() == k * width &&
          0 <= pinned && pinned < k);
  Springs springs;
  springs.reset(problem, balls, softness, pinned);
  Floats padded(springs.size());
  for (Index i = 0; i < k; ++i)
    std::copy_n(shifts.data() + i * width, width, &padded[i * springs.stride()]);
  Floats gradient;
  const Energy energy = springs.evaluate(padded, gradient);
  Array<double> rows({k, width});
  for (Index i = 0; i < k; ++i)
    std::copy_n(&gradient[i * springs.stride()], width, rows.mutable_data(i));
  return py::make_tuple(energy.total, rows, springs.unit());
}

// The centre and radius of the hole around `start`, and the directions to what it touches.
py::tuple probe_hole(const Walls& walls, const Array<double>& centers, const Array<double>& radii,
                     const Array<double>& start, double guess, double cap) {
  const BallIndex obstacles(to_balls(centers, radii));
  require(obstacles.balls().dim == walls.dim() && start.size() == walls.dim());
  HoleFinder finder(walls, obstacles);
  Point x = to_vector(start);
  const double radius = finder.inflate(x.data(), guess, cap);
  return py::make_tuple(to_array(x), radius,
                        to_array(finder.contact_directions()).reshape({-1, walls.dim()}));
}

py::tuple probe_chord(const Walls& walls, const Array<double>& point,
                      const Array<double>& direction, double margin) {
  require(point.size() == walls.dim() && direction.size() == walls.dim());
  const auto [back, ahead] = walls.chord(point.data(), direction.data(), margin);
  return py::make_tuple(back, ahead);
}

}  // namespace

void bind_probes(py::module_& module) {
  module.def("probe_springs", &probe_springs, py::arg("problem"), py::arg("centers"),
             py::arg("radii"), py::arg("shifts"), py::kw_only(), py::arg("softness"),
             py::arg("pinned") = 0);
  module.def("probe_hole", &probe_hole, py::arg("walls"), py::arg("centers"), py::arg("radii"),
             py::arg("start"), py::kw_only(), py::arg("guess"), py::arg("cap") = kInfinity);
  module.def("probe_chord", &probe_chord, py::arg("walls"), py::arg("point"), py::arg("direction"),
             py::kw_only(), py::arg("margin") = 0.0);
}

}  // namespace malfatti::bindings
