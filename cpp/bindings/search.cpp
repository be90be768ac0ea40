#include "malfatti/search/search.hpp"

#include <pybind11/stl.h>

#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "malfatti/search/starts/greedy.hpp"

namespace malfatti::bindings {
namespace {

py::tuple run_greedy(const Problem& problem) {
  Stop stop;
  Solution solution;
  const bool interrupted =
      run_interruptibly(stop, [&] { solution = greedy(problem, stop); }, [] {});
  return py::make_tuple(std::move(solution), interrupted);
}

// `watch(summary)` is called a few times a second, and ends the search by returning true.
py::tuple run_search(const Problem& problem, std::uint64_t seed, Index iterations, double seconds,
                     double target, int workers,
                     const std::optional<std::pair<Array<double>, Array<double>>>& start,
                     const py::function& watch) {
  SearchOptions options{seed, iterations, target, workers, std::nullopt};
  if (start) options.start = to_balls(start->first, start->second);
  Stop stop(seconds);
  Search search(problem, std::move(options), stop);
  bool cancelled = false;
  const bool interrupted = run_interruptibly(
      stop, [&] { search.run(); },
      [&] {
        cancelled = watch(search.summary()).cast<bool>() || cancelled;
        if (cancelled) stop.request();
      });
  return py::make_tuple(search.summary(), interrupted || cancelled);
}

}  // namespace

void bind_search(py::module_& module) {
  py::class_<SearchSummary>(module, "SearchSummary")
      .def_property_readonly("best", [](const SearchSummary& self) { return *self.best; })
      .def_property_readonly("value", [](const SearchSummary& self) { return self.best->value; })
      .def_readonly("iterations", &SearchSummary::iterations)
      .def_readonly("history", &SearchSummary::history);
  module.def("greedy", &run_greedy);
  module.def("search", &run_search, py::arg("problem"), py::arg("seed"), py::arg("iterations"),
             py::arg("seconds"), py::arg("target"), py::arg("workers"), py::arg("start"),
             py::arg("watch"));
}

}  // namespace malfatti::bindings
