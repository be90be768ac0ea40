// Threads that share the long loops of one large packing.
//
// A loop is cut into parts by its length alone, and sums are taken in the order of the parts. So
// the bits are the same with any team, or none.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <functional>
#include <mutex>
#include <numeric>
#include <thread>
#include <vector>

#include "malfatti/support/dispatch.hpp"

namespace malfatti {

// It serves the thread that made it, for as long as it lives.
class Team {
 public:
  // That thread is one of the `threads`.
  explicit Team(Index threads);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  // Calls `body` for each part, in any order. The parts must not write to the same place.
  static void share(Index parts, const std::function<void(Index)>& body);

 private:
  struct Loop {
    Index parts;
    const std::function<void(Index)>& body;
    std::atomic<Index> next = 0;
    std::exception_ptr failure = nullptr;
  };

  void lead(Loop& loop);
  void help();
  void take_parts(Loop& loop);
  void announce();

  Team* outer_;
  std::mutex mutex_;  // guards loop_ and its failure
  Loop* loop_ = nullptr;
  std::atomic<int> announcements_ = 0;
  std::atomic<int> helping_ = 0;
  std::atomic<bool> dismissed_ = false;
  std::vector<std::thread> members_;
};

// The floats in one part of a vector: some tens of microseconds of work.
inline constexpr Index kStretch = 1U << 15U;

// Calls `body(first, count)` for stretches that make up a vector of this size.
template <class Body>
void for_stretches(Index size, const Body& body, Index stretch = kStretch) {
  if (size <= stretch) return body(0, size);
  Team::share((size + stretch - 1) / stretch,
              [&](Index part) { body(part * stretch, std::min(stretch, size - part * stretch)); });
}

// The sum of what it returns.
template <class Body>
double sum_over_stretches(Index size, const Body& body, Index stretch = kStretch) {
  if (size <= stretch) return body(0, size);
  std::vector<double> sums((size + stretch - 1) / stretch);
  for_stretches(
      size, [&](Index first, Index count) { sums[first / stretch] = body(first, count); }, stretch);
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

}  // namespace malfatti
