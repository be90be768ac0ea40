// Seeded random numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <random>

#include "malfatti/support/dispatch.hpp"

namespace malfatti {

struct Range {
  double low;
  double high;

  [[nodiscard]] double clamp(double value) const { return std::clamp(value, low, high); }

  // How far a value is through the range, from 0 to 1.
  [[nodiscard]] double share(double value) const { return (clamp(value) - low) / (high - low); }

  // The value that far through it, on a logarithmic scale.
  [[nodiscard]] double geometric(double part) const { return low * std::pow(high / low, part); }
};

class Random {
 public:
  // Each task draws from a stream of its own, so its numbers do not depend on who runs it.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0)
      : engine_(mix(mix(seed) + stream)) {}

  double uniform() { return static_cast<double>(engine_() >> 11U) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  double log_uniform(double low, double high) { return low * std::pow(high / low, uniform()); }
  double uniform(Range range) { return uniform(range.low, range.high); }
  double log_uniform(Range range) { return log_uniform(range.low, range.high); }
  double normal() { return normal_(engine_); }
  // What a hop may lose, by Metropolis's rule.
  double exponential(double mean) { return -mean * std::log(1 - uniform()); }
  bool chance(double probability) { return uniform() < probability; }
  Index below(Index count) { return static_cast<Index>(uniform() * static_cast<double>(count)); }

  // From 1 to `most`, with every order of magnitude equally likely.
  Index few(Index most) {
    return static_cast<Index>(log_uniform(1, static_cast<double>(most) + 1));
  }

 private:
  // The SplitMix64 finaliser: neighbouring seeds give unrelated states.
  static std::uint64_t mix(std::uint64_t x) {
    x += 0x9e3779b97f4a7c15ULL;
    x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27U)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 31U);
  }

  std::mt19937_64 engine_;
  std::normal_distribution<double> normal_;
};

}  // namespace malfatti
