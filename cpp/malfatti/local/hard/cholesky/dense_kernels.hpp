// The dense steps of a Cholesky factorisation, in the best instructions that the processor has.
#pragma once

#include <cstddef>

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
  // result -= a * (the top rows of a)'
  void (*subtract_product)(DenseView a, DenseView result);
  // Turns columns of the matrix into columns of its factor, or returns false.
  bool (*factorise)(DenseView panel);
  // With x = (u, v): u = L^-1 u, and then v -= B u.
  void (*solve_forward)(DenseView panel, double* x);
  // u = L'^-1 (u - B' v)
  void (*solve_backward)(DenseView panel, double* x);
};

const DenseKernels& dense_kernels();

extern const DenseKernels kPortableKernels;
extern const DenseKernels kAvx2Kernels;  // only in builds that define MALFATTI_AVX2_KERNELS

}  // namespace malfatti
