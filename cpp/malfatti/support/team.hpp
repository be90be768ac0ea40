// Threads that share the long loops of one large packing.
//
// A loop is cut into parts by its length alone, and sums are taken in the order of the parts. So
// the bits are the same with any team, or none.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <exception>
#include <functional>
#include <mutex>
#include <numeric>
#include <thread>
#include <vector>

#include "malfatti/support/abandon.hpp"
#include "malfatti/support/dispatch.hpp"

namespace malfatti {

// It serves the thread that made it, for as long as it lives.
class Team {
 public:
  // That thread is one of the `threads`. The others start once there are parts for them.
  explicit Team(Index threads);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  // Calls `body` for each part. The parts must not write to the same place. They begin in order, so
  // one may wait for an earlier one.
  static void share(Index parts, const std::function<void(Index)>& body);

 private:
  struct Loop {
    Index parts;
    const std::function<void(Index)>& body;
    std::atomic<Index> next = 0;
    std::exception_ptr failure = nullptr;
  };

  void recruit(Index wanted);
  void lead(Loop& loop);
  void help();
  void take_parts(Loop& loop);
  void announce();

  Team* outer_;
  Index vacancies_;
  std::mutex mutex_;  // guards loop_ and its failure
  Loop* loop_ = nullptr;
  std::atomic<int> announcements_ = 0;
  std::atomic<int> helping_ = 0;
  std::atomic<bool> dismissed_ = false;
  std::vector<std::thread> members_;
};

// The most floats in one part of a vector: some tens of microseconds of work.
inline constexpr Index kLongestStretch = 1U << 15U;

// A length that cuts so many items, of `floats` each, into a power of two of like parts. It is a
// multiple of any number of vector lanes.
inline Index even_stretch(Index size, Index floats = 1) {
  constexpr Index kMultiple = 64;
  if (size * floats <= kLongestStretch) return size;
  const auto parts = static_cast<Index>(
      std::bit_ceil(static_cast<std::size_t>((size * floats - 1) / kLongestStretch + 1)));
  return ((size - 1) / (parts * kMultiple) + 1) * kMultiple;
}

// Calls `body(first, count)` for stretches that make up a vector of this size.
template <class Body>
void for_stretches(Index size, const Body& body, Index stretch) {
  if (size <= stretch) return body(0, size);
  Team::share((size + stretch - 1) / stretch, [&](Index part) {
    Abandonable::poll();
    body(part * stretch, std::min(stretch, size - part * stretch));
  });
}

template <class Body>
void for_stretches(Index size, const Body& body) {
  for_stretches(size, body, even_stretch(size));
}

// The sum of what it returns.
template <class Body>
double sum_over_stretches(Index size, const Body& body, Index stretch) {
  if (size <= stretch) return body(0, size);
  std::vector<double> sums((size + stretch - 1) / stretch);
  for_stretches(
      size, [&](Index first, Index count) { sums[first / stretch] = body(first, count); }, stretch);
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

template <class Body>
double sum_over_stretches(Index size, const Body& body) {
  return sum_over_stretches(size, body, even_stretch(size));
}

}  // namespace malfatti
