// The signal that tells running solvers to wind up.
#pragma once

#include <atomic>
#include <chrono>
#include <limits>

namespace malfatti {

// Fires on request, from any thread, or when its time is up. Solvers poll it.
class Stop {
 public:
  // A child fires with its parent, or earlier on its own account.
  explicit Stop(double seconds = std::numeric_limits<double>::infinity(),
                const Stop* parent = nullptr)
      : seconds_(seconds), parent_(parent) {}

  void request() { requested_.store(true, std::memory_order_relaxed); }

  [[nodiscard]] bool requested() const { return requested_.load(std::memory_order_relaxed); }

  [[nodiscard]] bool fired() const {
    return requested() || remaining() <= 0 || (parent_ != nullptr && parent_->fired());
  }

  [[nodiscard]] double elapsed() const {
    return std::chrono::duration<double>(Clock::now() - started_).count();
  }

  [[nodiscard]] double remaining() const { return seconds_ - elapsed(); }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point started_ = Clock::now();
  double seconds_;
  const Stop* parent_;
  std::atomic<bool> requested_ = false;
};

}  // namespace malfatti
