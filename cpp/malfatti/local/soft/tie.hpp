// What tied radii leave free: the centres, and one rate at which all radii grow.
#pragma once

#include "malfatti/local/soft/lbfgs.hpp"
#include "malfatti/problem/problem.hpp"

namespace malfatti {

// Shifts are laid out as in Springs. Packed, they are the free centres and then that growth, which
// in the plane is half as many numbers for L-BFGS to go through.
class Tie {
 public:
  void reset(const Problem& problem, Index free, bool grows);

  [[nodiscard]] Index packed_size() const { return Lbfgs::padded(free_ * dim_ + 1); }

  // Each is the transpose of the other, so they serve for gradients too. Unpacking leaves the
  // padding and the pinned balls as they are.
  void pack(const Floats& shifts, Floats& packed) const;
  void unpack(const Floats& packed, Floats& shifts) const;

  // The same as packing and unpacking, for the free balls.
  void project(Floats& shifts) const;

  void swap(Index i, Index j) { std::swap(growth_[i * stride_], growth_[j * stride_]); }

 private:
  int dim_ = 0;
  int stride_ = 0;
  Index free_ = 0;
  Floats growth_;  // the unit vector along which the radii move
};

// The floats that one ball takes in a vector of shifts.
constexpr int stride_for(int dim) { return (dim + 4) / 4 * 4; }

}  // namespace malfatti
