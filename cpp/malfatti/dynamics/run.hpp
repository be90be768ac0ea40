// What a jam or a bed shares with its caller.
#pragma once

#include <atomic>
#include <cstdint>

#include "malfatti/support/stop.hpp"

namespace malfatti {

struct Run {
  std::uint64_t seed = 0;
  double slowness = 0;  // thousands of steps of molecular dynamics, before the pressure falls
  const Stop& stop;
  std::atomic<double> progress = 0;  // from 0 to 1; any thread may read it
  bool hurried = false;              // whether the time limit has cut some part short
};

}  // namespace malfatti
