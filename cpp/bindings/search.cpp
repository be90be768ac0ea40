#include "malfatti/search/driver/search.hpp"

#include <pybind11/stl.h>

#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "malfatti/search/arrangements/greedy.hpp"

namespace malfatti::bindings {
namespace {

// In the order of StopReason.
constexpr std::array kStopNames{"iterations", "patience", "time_limit", "target",
                                "bound",      "callback", "interrupted"};

py::tuple run_greedy(const Problem& problem) {
  Stop stop;
  Solution solution;
  const bool interrupted =
      run_interruptibly(stop, [&] { solution = greedy(problem, stop); }, [] {});
  return py::make_tuple(std::move(solution), interrupted);
}

// `watch(summary)` is called a few times a second. It ends the search by returning "interrupted",
// or by returning "callback", which still allows the last polish.
SearchSummary run_search(const Problem& problem, std::uint64_t seed,
                         std::optional<Index> iterations, std::optional<Index> patience,
                         double seconds, double target, int workers,
                         const std::optional<std::pair<Array<double>, Array<double>>>& start,
                         const std::vector<std::string>& without,
                         const std::optional<py::function>& watch) {
  SearchOptions options;
  options.seed = seed;
  options.iterations = iterations;
  options.patience = patience;
  options.target = target;
  options.workers = workers;
  if (start) options.start = to_balls(start->first, start->second);
  for (const std::string& name : without) options.without.push_back(operator_named(name));
  Stop stop(seconds);
  Search search(problem, std::move(options), stop);
  const bool interrupted = run_interruptibly(
      stop, [&] { search.run(); },
      [&] {
        if (!watch) return;
        const auto end = (*watch)(search.summary()).cast<std::optional<std::string>>();
        if (end == "callback") search.finish();
        if (end == "interrupted") stop.request();
      });
  SearchSummary summary = search.summary();
  // The request may have come just after the search ended.
  if (interrupted || stop.requested()) summary.stop = StopReason::kInterrupted;
  return summary;
}

// Name, calls, seconds, accepted and improved_best, of all that took part.
py::list statistics_of(const SearchSummary& summary) {
  py::list rows;
  for (std::size_t at = 0; at < kOperatorCount; ++at) {
    const auto [calls, seconds, accepted, improved_best] = summary.statistics.rows()[at];
    if (seconds > 0 || improved_best > 0)
      rows.append(py::make_tuple(name_of(static_cast<Operator>(at)), calls, seconds, accepted,
                                 improved_best));
  }
  return rows;
}

}  // namespace

void bind_search(py::module_& module) {
  py::class_<SearchSummary>(module, "SearchSummary")
      .def_property_readonly("best", [](const SearchSummary& self) { return *self.best; })
      .def_property_readonly("value", [](const SearchSummary& self) { return self.best->value; })
      .def_property_readonly("stop",
                             [](const SearchSummary& self) {
                               return kStopNames.at(static_cast<std::size_t>(self.stop));
                             })
      .def_property_readonly("statistics", &statistics_of)
      .def_readonly("polish_skipped", &SearchSummary::polish_skipped)
      .def_readonly("iterations", &SearchSummary::iterations)
      .def_readonly("history", &SearchSummary::history);
  std::vector<std::string_view> names;
  for (std::size_t at = kPhaseCount; at < kOperatorCount; ++at)
    names.push_back(name_of(static_cast<Operator>(at)));
  module.attr("OPERATORS") = names;
  module.def("greedy", &run_greedy);
  module.def("search", &run_search, py::arg("problem"), py::kw_only(), py::arg("seed"),
             py::arg("iterations"), py::arg("patience") = py::none(), py::arg("seconds"),
             py::arg("target") = kInfinity, py::arg("workers") = 1, py::arg("start") = py::none(),
             py::arg("without") = py::tuple(), py::arg("watch") = py::none());
}

}  // namespace malfatti::bindings
