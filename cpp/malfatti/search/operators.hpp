// The operators of the search, and which of them a problem gets.
#pragma once

#include <array>
#include <bitset>
#include <string_view>

#include "malfatti/problem/problem.hpp"

namespace malfatti {

// An operator is a start or a move, and can be switched off. The phases are counted like operators,
// but every search needs them. The table in operators.cpp is in the same order.
enum class Operator {
  // Phases
  kFirstPacking,
  kSelection,
  kHardening,
  kPolish,
  // Starts
  kRandom,
  kLattice,
  kRestart,
  kCooling,
  kReheating,
  kCode,
  // Moves
  kRelocate,
  kShake,
  kSlide,
  kSwap,
  kHeat,
  kTemper,
  kCrossover,
  kFusion,
  kStiffening,
  kTabu,
  kHardHops,
  kSwapHops,
  kRefill,
};

constexpr std::size_t index_of(Operator op) { return static_cast<std::size_t>(op); }

inline constexpr std::size_t kPhaseCount = index_of(Operator::kPolish) + 1;
inline constexpr std::size_t kOperatorCount = index_of(Operator::kRefill) + 1;

std::string_view name_of(Operator op);

// Throws std::invalid_argument if there is none.
Operator operator_named(std::string_view name);

class OperatorSet {
 public:
  // Those that apply to the problem, less those that the caller leaves out.
  OperatorSet(const Problem& problem, const std::vector<Operator>& without);

  [[nodiscard]] bool has(Operator op) const { return present_[index_of(op)]; }

 private:
  std::bitset<kOperatorCount> present_;
};

// How far given sizes are from forming a lattice: 0 for equal balls, and 1 where only cooling is of
// use. It changes continuously with the sizes, so that no small change switches the method.
double disorder(const Problem& problem);

}  // namespace malfatti
