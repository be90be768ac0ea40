// What the binding files share: array types, and running the core under Ctrl-C.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <algorithm>
#include <chrono>
#include <future>
#include <system_error>
#include <thread>

#include "malfatti/support/stop.hpp"

namespace malfatti::bindings {

namespace py = pybind11;

// A C-ordered array of this type arrives without a copy; anything else is converted.
template <class Scalar>
using Array = py::array_t<Scalar, py::array::c_style | py::array::forcecast>;

void bind_geometry(py::module_& module);
void bind_walls(py::module_& module);
void bind_model(py::module_& module);
void bind_local(py::module_& module);
void bind_search(py::module_& module);
void bind_dynamics(py::module_& module);
void bind_fitting(py::module_& module);
void bind_proof(py::module_& module);
void bind_probes(py::module_& module);

template <class Work>
auto without_gil(Work work) {
  const py::gil_scoped_release release;
  return work();
}

// Under a limit on threads, those that have just been joined may count for a moment longer.
template <class Work>
std::future<void> start_thread(const Work& work) {
  for (int attempt = 0; attempt < 10; ++attempt) {
    try {
      return std::async(std::launch::async, work);
    } catch (const std::system_error&) {
      without_gil([] { std::this_thread::sleep_for(std::chrono::milliseconds(20)); });
    }
  }
  PyErr_SetString(PyExc_OSError,
                  "cannot start a thread: raise the limit on processes (ulimit -u) or on memory "
                  "(ulimit -v), or end other programs");
  throw py::error_already_set();
}

// Runs `work` without the GIL while this thread watches for signals and calls `tick` (with the
// GIL) a few times a second. Ctrl-C fires `stop`, lets `work` wind up, and returns true.
template <class Work, class Tick>
bool run_interruptibly(Stop& stop, Work work, Tick tick) {
  std::future<void> done = start_thread(work);
  bool interrupted = false;
  // The first ticks come sooner, so that a short search can be followed too.
  for (int ticks = 1;; ticks = std::min(ticks + 1, 50)) {
    {
      const py::gil_scoped_release release;
      if (done.wait_for(std::chrono::milliseconds(ticks)) == std::future_status::ready) break;
    }
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      tick();
    } catch (py::error_already_set& error) {
      stop.request();  // If we rethrow, the future's destructor waits for `work`.
      if (!error.matches(PyExc_KeyboardInterrupt)) throw;
      interrupted = true;
    }
  }
  done.get();
  return interrupted;
}

}  // namespace malfatti::bindings
