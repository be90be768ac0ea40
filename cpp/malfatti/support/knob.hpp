#pragma once
#include <cstdlib>
// Temporary: reads a tuning constant from the environment.
#define knob(name, fallback)                                                                    \
  ([] {                                                                                         \
    static const double knob_v = std::getenv(name) ? std::atof(std::getenv(name)) : (fallback); \
    return knob_v;                                                                              \
  }())
