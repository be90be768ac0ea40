#include "malfatti/local/hard/cholesky/dense_kernels.hpp"

#include "malfatti/local/hard/cholesky/eigen_kernels.hpp"

namespace malfatti {
namespace {
struct Portable;
constinit const DenseKernels kPortableKernels = EigenKernels<Portable>::table();
}  // namespace

std::vector<const DenseKernels*> dense_kernels() {
  std::vector<const DenseKernels*> usable;
#ifdef MALFATTI_X86_KERNELS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
      usable.push_back(&kAvx512Kernels);
    usable.push_back(&kAvx2Kernels);
  }
#endif
  usable.push_back(&kPortableKernels);
  return usable;
}

}  // namespace malfatti
