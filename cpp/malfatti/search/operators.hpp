// The names of all that a search spends its time on.
#pragma once

#include <array>
#include <bitset>
#include <stdexcept>
#include <string_view>

#include "malfatti/problem/problem.hpp"

namespace malfatti {

// An operator is a start or a move, and can be switched off. The phases are counted like operators,
// but every search needs them.
enum class Operator {
  // Phases
  kFirstPacking,
  kSelection,
  kHardening,
  kPolish,
  // Starts
  kRandom,
  kLattice,
  kBicrystal,
  kPolycrystal,
  kSymmetric,
  kCooling,
  kReheating,
  kCode,
  kRestartBest,
  kRestartPopulation,
  // Moves
  kRelocate,
  kRelocateAny,
  kShake,
  kShakeRegion,
  kSlide,
  kSwap,
  kDeflate,
  kJiggle,
  kHeat,
  kTemper,
  kCrossover,
  kFusion,
  kPatches,
  kStiffening,
  kHardHops,
  kSwapHops,
  kRefill,
};

inline constexpr auto kOperatorNames =
    std::to_array<std::string_view>({"first_packing", "selection",
                                     "hardening",     "polish",
                                     "random",        "lattice",
                                     "bicrystal",     "polycrystal",
                                     "symmetric",     "cooling",
                                     "reheating",     "code",
                                     "restart_best",  "restart_population",
                                     "relocate",      "relocate_any",
                                     "shake",         "shake_region",
                                     "slide",         "swap",
                                     "deflate",       "jiggle",
                                     "heat",          "temper",
                                     "crossover",     "fusion",
                                     "patches",       "stiffening",
                                     "hard_hops",     "swap_hops",
                                     "refill"});

inline constexpr std::size_t kOperatorCount = kOperatorNames.size();
inline constexpr std::size_t kPhaseCount = 4;

constexpr std::size_t index_of(Operator op) { return static_cast<std::size_t>(op); }

inline Operator operator_named(std::string_view name) {
  const auto found = std::find(kOperatorNames.begin(), kOperatorNames.end(), name);
  if (found == kOperatorNames.end()) throw std::invalid_argument("no operator has that name");
  return static_cast<Operator>(found - kOperatorNames.begin());
}

class OperatorSet {
 public:
  [[nodiscard]] bool has(Operator op) const { return !absent_[index_of(op)]; }
  void remove(Operator op) { absent_.set(index_of(op)); }

 private:
  std::bitset<kOperatorCount> absent_;
};

}  // namespace malfatti
