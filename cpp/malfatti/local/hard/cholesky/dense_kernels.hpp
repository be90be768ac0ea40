// The dense steps of a Cholesky factorisation, in the best instructions that the processor has.
#pragma once

#include <cstddef>
#include <vector>

namespace malfatti {

// Part of a matrix that is stored column by column.
struct DenseView {
  double* values;
  std::ptrdiff_t rows;
  std::ptrdiff_t columns;
  std::ptrdiff_t stride;
};

// A panel is a lower triangle L on top of a rectangle B.
struct DenseKernels {
  // result -= a * b'
  void (*subtract_product)(DenseView a, DenseView b, DenseView result);
  // Turns columns of the matrix into columns of its factor, or returns false.
  bool (*factorise)(DenseView panel);
  // With x = (u, v): u = L^-1 u, and then v -= B u.
  void (*solve_forward)(DenseView panel, double* x);
  // u = L'^-1 (u - B' v)
  void (*solve_backward)(DenseView panel, double* x);
};

// Those that this processor can run, the fastest first.
std::vector<const DenseKernels*> dense_kernels();

// Only in builds that define MALFATTI_X86_KERNELS.
extern const DenseKernels kAvx2Kernels;
extern const DenseKernels kAvx512Kernels;

}  // namespace malfatti
