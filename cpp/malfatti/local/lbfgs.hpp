// The limited-memory BFGS direction.
#pragma once

#include <array>
#include <vector>

#include "malfatti/support/dispatch.hpp"

namespace malfatti {

class Lbfgs {
 public:
  // Vectors are padded with zeros to this length, so that loops need no remainder.
  static Index padded(Index size) { return (size + kLanes - 1) / kLanes * kLanes; }
  static double dot(const std::vector<double>& a, const std::vector<double>& b);

  // Forgets all steps, and takes the inverse Hessian to be `scale` times the identity.
  void reset(Index size, double scale);

  // Learns from a step and the gradients at its two ends.
  void remember(const std::vector<double>& from, const std::vector<double>& to,
                const std::vector<double>& gradient_from, const std::vector<double>& gradient_to);

  // The inverse Hessian times the gradient: the step is its negative.
  void precondition(const std::vector<double>& gradient, std::vector<double>& result) const;

  static constexpr Index kLanes = 16;

 private:
  static constexpr int kMemory = 6;

  Index size_ = 0;
  int count_ = 0;
  int next_ = 0;
  double scale_ = 1;
  // Single precision halves the memory traffic, and a direction need not be exact.
  std::vector<float> steps_;
  std::vector<float> changes_;
  mutable std::vector<float> work_;
  std::array<double, kMemory> curvatures_{};
};

}  // namespace malfatti
