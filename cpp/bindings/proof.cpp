#include <pybind11/functional.h>
#include <pybind11/stl.h>

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "bindings/bindings.hpp"
#include "malfatti/proof/tile_search.hpp"
#include "malfatti/proof/tree.hpp"

namespace malfatti::bindings {
namespace {

using proof::Tiling;
using proof::TreeProblem;
using Ranges = std::vector<std::pair<double, double>>;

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

proof::Box box_of(const Ranges& ranges) {
  proof::Box box;
  for (const auto& [low, high] : ranges) box.push_back({low, high});
  return box;
}

Tiling tiling_of(const std::vector<Ranges>& tiles, proof::Choices choices,
                 std::vector<std::vector<int>> images) {
  Tiling tiling{{}, std::move(choices), std::move(images)};
  for (const Ranges& tile : tiles) tiling.tiles.push_back(box_of(tile));
  return tiling;
}

py::tuple decide(const TreeProblem& problem, const std::optional<Tiling>& tiling, double tolerance,
                 std::int64_t max_nodes, int workers, double seconds,
                 const std::function<void()>& tick) {
  Stop stop(seconds);
  const proof::TreeOptions options{tolerance, max_nodes, workers};
  proof::Answer answer;
  const bool interrupted = run_interruptibly(
      stop,
      [&] {
        answer = tiling ? proof::decide_by_tiles(problem, *tiling, options, stop)
                        : proof::decide(problem, options, stop);
      },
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
  py::class_<Tiling>(module, "ProofTiling")
      .def(py::init(&tiling_of), py::arg("tiles"), py::arg("choices"), py::arg("images"));
  module.def(
      "may_hold_center",
      [](const TreeProblem& problem, const Ranges& box) {
        return proof::may_hold_center(problem, box_of(box));
      },
      py::arg("problem"), py::arg("box"));
  module.def("decide", &decide, py::arg("problem"), py::arg("tiling"), py::kw_only(),
             py::arg("tolerance"), py::arg("max_nodes"), py::arg("workers"), py::arg("seconds"),
             py::arg("tick"));
}

}  // namespace malfatti::bindings
