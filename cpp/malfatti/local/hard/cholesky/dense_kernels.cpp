#include "malfatti/local/hard/cholesky/dense_kernels.hpp"

#include "malfatti/local/hard/cholesky/eigen_kernels.hpp"

namespace malfatti {
namespace {
struct Portable;
}  // namespace

constinit const DenseKernels kPortableKernels = EigenKernels<Portable>::table();

const DenseKernels& dense_kernels() {
#ifdef MALFATTI_AVX2_KERNELS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return kAvx2Kernels;
#endif
  return kPortableKernels;
}

}  // namespace malfatti
