#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "malfatti/dynamics/bed.hpp"
#include "malfatti/dynamics/jam.hpp"
#include "malfatti/support/team.hpp"

namespace malfatti::bindings {
namespace {

// Calls `work(run)`, and `watch(progress)` a few times a second, which interrupts it by returning
// true. Returns why it stopped.
template <class Work>
const char* run_watched(std::uint64_t seed, double slowness, double seconds, Index workers,
                        const py::function& watch, Work work) {
  Stop stop(seconds);
  Run run{seed, slowness, stop};
  run_interruptibly(
      stop,
      [&] {
        const Team team(workers);
        work(run);
      },
      [&] {
        if (watch(run.progress.load()).cast<bool>()) stop.request();
      });
  return stop.requested()              ? "interrupted"
         : run.hurried || stop.fired() ? "time_limit"
                                       : "converged";
}

py::tuple run_jam(const Problem& problem, std::uint64_t seed, double slowness, double seconds,
                  Index workers, const py::function& watch) {
  Solution solution;
  const char* reason = run_watched(seed, slowness, seconds, workers, watch,
                                   [&](Run& run) { solution = jam(problem, run); });
  return py::make_tuple(std::move(solution), reason);
}

py::tuple run_bed(const Problem& problem, double size, double spare, std::uint64_t seed,
                  double slowness, double seconds, Index workers, const py::function& watch) {
  Bed bed;
  const char* reason = run_watched(seed, slowness, seconds, workers, watch,
                                   [&](Run& run) { bed = lay_bed(problem, size, spare, run); });
  return py::make_tuple(centers_of(bed.balls), to_array(bed.balls.radii), bed.jamming_size, reason);
}

}  // namespace

void bind_dynamics(py::module_& module) {
  module.def("jam", &run_jam);
  module.def("bed", &run_bed);
}

}  // namespace malfatti::bindings
