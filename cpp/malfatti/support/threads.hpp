// Starting threads where a limit on processes or memory may refuse some.
#pragma once

#include <cstdint>
#include <future>
#include <system_error>
#include <vector>

namespace malfatti {

// Runs `work` on this thread and on up to `threads - 1` others, and waits for them all. The work
// must get done however few take part.
template <class Work>
void run_on_threads(std::int64_t threads, const Work& work) {
  std::vector<std::future<void>> others;
  while (std::ssize(others) + 1 < threads) {
    try {
      others.push_back(std::async(std::launch::async, work));
    } catch (const std::system_error&) {
      break;
    }
  }
  work();
  for (std::future<void>& other : others) other.get();
}

}  // namespace malfatti
