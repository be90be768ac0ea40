// As dense_kernels_avx2.cpp, for AVX-512, and linked after it.
#ifdef MALFATTI_X86_KERNELS

#define Eigen MalfattiEigenAvx512
#include "malfatti/local/hard/cholesky/eigen_kernels.hpp"

namespace malfatti {
namespace {
struct Avx512;
}  // namespace

constinit const DenseKernels kAvx512Kernels = EigenKernels<Avx512>::table();

}  // namespace malfatti

#endif
