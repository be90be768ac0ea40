#include <pybind11/functional.h>
#include <pybind11/stl.h>

#include <functional>

#include "bindings/bindings.hpp"
#include "malfatti/proof/tree.hpp"

namespace malfatti::bindings {
namespace {

using proof::Question;

const char* name_of(proof::Verdict verdict) {
  if (verdict == proof::Verdict::kRefuted) return "refuted";
  return verdict == proof::Verdict::kWitnessed ? "witnessed" : "undecided";
}

py::tuple decide(const Question& question, double tolerance, std::int64_t max_nodes, int workers,
                 double seconds, const std::function<void()>& tick) {
  Stop stop(seconds);
  proof::Answer answer;
  const bool interrupted = run_interruptibly(
      stop, [&] { answer = proof::decide(question, {tolerance, max_nodes, workers}, stop); },
      std::cref(tick));
  return py::make_tuple(interrupted ? "interrupted" : name_of(answer.verdict), answer.witness,
                        answer.nodes);
}

}  // namespace

void bind_proof(py::module_& module) {
  py::class_<Question>(module, "ProofProblem")
      .def(py::init<>())
      .def_readwrite("dim", &Question::dim)
      .def_readwrite("power", &Question::power)
      .def_readwrite("normals", &Question::normals)
      .def_readwrite("offsets", &Question::offsets)
      .def_readwrite("ratios", &Question::ratios)
      .def_readwrite("weights", &Question::weights)
      .def_readwrite("prefix_caps", &Question::prefix_caps)
      .def_readwrite("lower", &Question::lower)
      .def_readwrite("upper", &Question::upper)
      .def_readwrite("order", &Question::order)
      .def_readwrite("target", &Question::target);
  module.attr("Question") = module.attr("ProofProblem");
  module.def("decide", &decide, py::arg("question"), py::kw_only(), py::arg("tolerance"),
             py::arg("max_nodes"), py::arg("workers"), py::arg("seconds"), py::arg("tick"));
}

}  // namespace malfatti::bindings
