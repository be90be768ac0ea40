// Compiled for AVX2 and FMA, so nothing here may be reached but through kAvx2Kernels. The linker
// keeps the first copy of each inline function: Eigen's get another namespace, and for those of
// the standard library this file is linked after the portable ones.
#ifdef MALFATTI_X86_KERNELS

#define Eigen MalfattiEigenAvx2
#include "malfatti/local/hard/cholesky/eigen_kernels.hpp"

namespace malfatti {
namespace {
struct Avx2;
}  // namespace

constinit const DenseKernels kAvx2Kernels = EigenKernels<Avx2>::table();

}  // namespace malfatti

#endif
