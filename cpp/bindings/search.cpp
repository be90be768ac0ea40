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

// `watch(iterations, value)` is called a few times a second, and ends the search by returning true.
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
        const SearchSummary now = search.summary();
        cancelled = watch(now.iterations, now.best->value).cast<bool>() || cancelled;
        if (cancelled) stop.request();
      });
  const SearchSummary summary = search.summary();
  return py::make_tuple(Solution(*summary.best), interrupted || cancelled, summary.iterations,
                        summary.history);
}

}  // namespace

void bind_search(py::module_& module) {
  module.def("greedy", &run_greedy);
  module.def("search", &run_search, py::arg("problem"), py::arg("seed"), py::arg("iterations"),
             py::arg("seconds"), py::arg("target"), py::arg("workers"), py::arg("start"),
             py::arg("watch"));
}

}  // namespace malfatti::bindings
