// Dropping work on so many balls that winding it up would take seconds.
#pragma once

#include <exception>
#include <utility>

#include "malfatti/support/dispatch.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

inline constexpr Index kFewestAbandoned = 200'000;  // balls, which take a second to wind up

class Abandonable {
 public:
  // Calls `work`, and leaves it at the next poll on this thread once `stop` fires. With a null
  // `stop` it runs to its end. What it has half changed must not be used again.
  template <class Work>
  static void run(const Stop* stop, const Work& work) {
    const Abandonable scope(stop);
    try {
      work();
    } catch (const Abandoned&) {
      return;
    }
  }

  static void poll() {
    if (watched() != nullptr && watched()->fired()) throw Abandoned();
  }

  Abandonable(const Abandonable&) = delete;
  Abandonable& operator=(const Abandonable&) = delete;

 private:
  struct Abandoned : std::exception {};

  explicit Abandonable(const Stop* stop) : outer_(std::exchange(watched(), stop)) {}
  ~Abandonable() { watched() = outer_; }

  static const Stop*& watched() {
    thread_local const Stop* stop = nullptr;
    return stop;
  }

  const Stop* outer_;
};

}  // namespace malfatti
