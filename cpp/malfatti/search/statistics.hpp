// What each operator and phase of a search has cost and found.
#pragma once

#include <array>
#include <chrono>
#include <utility>

#include "malfatti/search/operators.hpp"

namespace malfatti {

struct Counters {
  Index calls = 0;
  double seconds = 0;
  Index accepted = 0;       // calls whose result the search went on from
  Index improved_best = 0;  // calls that led to a new best packing
};

// It works like a stopwatch with laps: each call is charged with the time since the one before. So
// the seconds add up to the time worked, and a call costs one reading of the clock.
class Statistics {
 public:
  // Counts a call that has just ended.
  void count(Operator op, bool accepted = false) {
    charge(op);
    ++(*this)[op].calls;
    (*this)[op].accepted += accepted ? 1 : 0;
  }

  // Only the time, for a part of a call.
  void charge(Operator op) {
    const Clock::time_point now = Clock::now();
    (*this)[op].seconds += std::chrono::duration<double>(now - std::exchange(lap_, now)).count();
  }

  void add(const Statistics& other) {
    for (std::size_t at = 0; at < kOperatorCount; ++at) {
      rows_[at].calls += other.rows_[at].calls;
      rows_[at].seconds += other.rows_[at].seconds;
      rows_[at].accepted += other.rows_[at].accepted;
      rows_[at].improved_best += other.rows_[at].improved_best;
    }
  }

  Counters& operator[](Operator op) { return rows_[index_of(op)]; }

  // In the order of the operators.
  [[nodiscard]] const std::array<Counters, kOperatorCount>& rows() const { return rows_; }

 private:
  using Clock = std::chrono::steady_clock;

  std::array<Counters, kOperatorCount> rows_;
  Clock::time_point lap_ = Clock::now();
};

}  // namespace malfatti
