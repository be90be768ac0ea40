#include <pybind11/functional.h>
#include <pybind11/stl.h>

#include <functional>
#include <utility>
#include <vector>

#include "bindings/bindings.hpp"
#include "malfatti/proof/tree.hpp"

namespace malfatti::bindings {
namespace {

using proof::TreeProblem;

const char* name_of(proof::Verdict verdict) {
  if (verdict == proof::Verdict::kRefuted) return "refuted";
  return verdict == proof::Verdict::kWitnessed ? "witnessed" : "undecided";
}

void add_round(TreeProblem& problem, std::vector<double> center, double radius, bool inside) {
  const auto axes = std::ssize(center);
  if (axes > problem.dim || (!inside && axes < problem.dim)) {
    throw py::value_error("the centre does not fit the dimension");
  }
  (inside ? problem.rounds : problem.obstacles).push_back({std::move(center), radius});
}

py::tuple decide(const TreeProblem& problem, double tolerance, std::int64_t max_nodes, int workers,
                 double seconds, const std::function<void()>& tick) {
  Stop stop(seconds);
  proof::Answer answer;
  const bool interrupted = run_interruptibly(
      stop, [&] { answer = proof::decide(problem, {tolerance, max_nodes, workers}, stop); },
      std::cref(tick));
  return py::make_tuple(interrupted ? "interrupted" : name_of(answer.verdict), answer.witness,
                        answer.nodes);
}

}  // namespace

void bind_proof(py::module_& module) {
  py::class_<TreeProblem>(module, "ProofProblem")
      .def(py::init<>())
      .def_readwrite("dim", &TreeProblem::dim)
      .def_readwrite("power", &TreeProblem::power)
      .def_readwrite("normals", &TreeProblem::normals)
      .def_readwrite("offsets", &TreeProblem::offsets)
      .def_readwrite("ratios", &TreeProblem::ratios)
      .def_readwrite("weights", &TreeProblem::weights)
      .def_readwrite("prefix_caps", &TreeProblem::prefix_caps)
      .def_readwrite("lower", &TreeProblem::lower)
      .def_readwrite("upper", &TreeProblem::upper)
      .def_readwrite("order", &TreeProblem::order)
      .def_readwrite("spacing", &TreeProblem::spacing)
      .def_readwrite("target", &TreeProblem::target)
      .def("add_round", &add_round, py::arg("center"), py::arg("radius"), py::kw_only(),
           py::arg("inside"));
  module.def("decide", &decide, py::arg("problem"), py::kw_only(), py::arg("tolerance"),
             py::arg("max_nodes"), py::arg("workers"), py::arg("seconds"), py::arg("tick"));
}

}  // namespace malfatti::bindings
