#include <pybind11/stl.h>

#include <memory>

#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "malfatti/fitting/exchange.hpp"
#include "malfatti/fitting/layouts.hpp"
#include "malfatti/search/arrangements/greedy.hpp"
#include "malfatti/support/team.hpp"

namespace malfatti::bindings {
namespace {

// What `work(stop)` returns. `spent()` is called a few times a second, and stops it by returning
// true.
template <class Work>
auto until_spent(double seconds, const py::function& spent, Work work) {
  Stop stop(seconds);
  decltype(work(stop)) result;
  const bool interrupted = run_interruptibly(
      stop, [&] { result = work(stop); },
      [&] {
        if (spent().cast<bool>()) stop.request();
      });
  if (interrupted) {
    PyErr_SetNone(PyExc_KeyboardInterrupt);
    throw py::error_already_set();
  }
  return result;
}

template <auto kLay>
Array<double> lay(const Walls& walls, double radius, Index most, double seconds,
                  const py::function& spent) {
  return centers_of(until_spent(seconds, spent,
                                [&](const Stop& stop) { return kLay(walls, radius, most, stop); }));
}

py::tuple run_fill(const Walls& walls, const Array<double>& centers, const Array<double>& radii,
                   const Array<double>& spare, double seconds, const py::function& spent) {
  const Balls placed = to_balls(centers, radii);
  const std::vector<double> sizes = to_vector(spare);
  const Filling filling = until_spent(
      seconds, spent, [&](const Stop& stop) { return fill_holes(walls, placed, sizes, stop); });
  return py::make_tuple(to_array(filling.parts), centers_of(filling.balls));
}

// The best of some chains, which all begin at the same choice.
py::tuple run_exchange(std::shared_ptr<Walls> walls, const Array<double>& radii,
                       const Array<double>& values, const std::vector<Index>& parts,
                       const Array<double>& centers, Index moves, std::uint64_t seed, Index chains,
                       Index workers, double seconds, const py::function& spent) {
  const PartsList list{std::move(walls), to_vector(radii), to_vector(values)};
  Choice start{parts, Balls(list.walls->dim())};
  for (const Index part : parts) {
    start.balls.add(centers.data(start.balls.size()), list.radii.at(part));
    start.value += list.values.at(part);
  }
  const Choice best = until_spent(seconds, spent, [&](const Stop& stop) {
    std::vector<Choice> found(chains);
    const Team team(workers);
    // Chains that must wait for a thread share the time.
    const Stop* parent = &stop;
    const double each =
        seconds /
        static_cast<double>((chains + workers - 1) / workers);  // NOLINT(bugprone-integer-division)
    Team::share(chains, [&](Index chain) {
      found[chain] = exchange_parts(list, start, moves, Random(seed, chain), Stop(each, parent));
    });
    return *std::max_element(found.begin(), found.end(),
                             [](const Choice& a, const Choice& b) { return a.value < b.value; });
  });
  return py::make_tuple(to_array(best.parts), centers_of(best.balls));
}

}  // namespace

void bind_fitting(py::module_& module) {
  module.def("best_layout", &lay<best_layout>);
  module.def("deposit", &lay<deposit>);
  module.def("fill_holes", &run_fill);
  module.def("exchange_parts", &run_exchange);
}

}  // namespace malfatti::bindings
