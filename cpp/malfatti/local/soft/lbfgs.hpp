// The limited-memory BFGS direction, in single precision: a direction need not be exact.
#pragma once

#include <array>
#include <vector>

#include "malfatti/support/dispatch.hpp"

namespace malfatti {

using Floats = std::vector<float>;

class Lbfgs {
 public:
  static constexpr Index kLanes = 32;

  // Vectors are padded with zeros to this length, so that loops need no remainder.
  static Index padded(Index size) { return (size + kLanes - 1) / kLanes * kLanes; }
  static double dot(const Floats& a, const Floats& b);

  // Forgets all steps, and takes the inverse Hessian to be `scale` times the identity.
  void reset(Index size, float scale);

  // Learns from a step and the gradients at its two ends.
  void remember(const Floats& from, const Floats& to, const Floats& gradient_from,
                const Floats& gradient_to);

  // The inverse Hessian times the gradient: the step is its negative.
  void precondition(const Floats& gradient, Floats& result) const;

 private:
  static constexpr int kMemory = 8;

  Index size_ = 0;
  int count_ = 0;
  int next_ = 0;
  float scale_ = 1;
  Floats steps_;
  Floats changes_;
  std::array<float, kMemory> inverse_curvatures_{};
};

}  // namespace malfatti
