#include <memory>

#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "malfatti/local/refine.hpp"
#include "malfatti/support/team.hpp"

namespace malfatti::bindings {
namespace {

Problem make_problem(std::shared_ptr<Walls> walls, int power, const Array<double>& weights,
                     const Array<double>& ratios, const Array<double>& lower,
                     const Array<double>& upper, double leeway, double pad) {
  Problem problem{std::move(walls),
                  power,
                  to_vector(weights),
                  to_vector(ratios),
                  to_vector(lower),
                  to_vector(upper),
                  leeway,
                  pad};
  without_gil([&] { problem.estimate_length(); });
  return problem;
}

// Rows of kind, ball, other and image, and the multipliers.
py::tuple contacts_of(const Solution& solution, const Periods& periods) {
  const int dim = solution.balls.dim;
  std::vector<std::int64_t> table;
  std::vector<double> multipliers;
  for (const Contact& contact : solution.contacts) {
    table.insert(table.end(), {static_cast<int>(contact.kind), contact.ball, contact.other});
    append_image(table, periods, dim, contact.image);
    multipliers.push_back(contact.multiplier);
  }
  return py::make_tuple(to_array(table).reshape({-1, 3 + (periods.any() ? dim : 0)}),
                        to_array(multipliers));
}

py::tuple run_refine(const Problem& problem, const Array<double>& centers,
                     const Array<double>& radii, double seconds, Index workers) {
  const Balls start = to_balls(centers, radii);
  Stop stop(seconds);
  Solution solution;
  const auto work = [&] {
    const Team team(workers);
    solution = refine(problem, start, stop, {.newton_work = newton_work_within(seconds)});
  };
  const bool interrupted = run_interruptibly(stop, work, [] {});
  return py::make_tuple(std::move(solution), interrupted);
}

}  // namespace

void bind_local(py::module_& module) {
  py::class_<Problem>(module, "Problem")
      .def(py::init(&make_problem), py::arg("walls").none(false), py::kw_only(), py::arg("power"),
           py::arg("weights"), py::arg("ratios"), py::arg("lower"), py::arg("upper"),
           py::arg("leeway"), py::arg("pad") = 0.0);
  py::class_<Solution>(module, "Solution")
      .def_property_readonly("centers", [](const Solution& s) { return centers_of(s.balls); })
      .def_property_readonly("radii", [](const Solution& s) { return to_array(s.balls.radii); })
      .def("contacts", &contacts_of)
      .def_property_readonly("feasible", &Solution::feasible)
      .def_readonly("value", &Solution::value)
      .def_readonly("converged", &Solution::converged);
  module.def("refine", &run_refine);
}

}  // namespace malfatti::bindings
