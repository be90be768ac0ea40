// Choosing code at run time: by the dimension, and by the processor's vector instructions.
#pragma once

#include <cstddef>
#include <type_traits>

// Compiles a function twice and lets the loader pick, so that one wheel runs everywhere. The
// loader's choice runs before a sanitizer is ready, hence the exception.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__) && \
    !defined(MALFATTI_SANITIZED)
#define MALFATTI_VECTORISED __attribute__((target_clones("avx2", "default"), flatten))
#else
#define MALFATTI_VECTORISED
#endif

namespace malfatti {

using Index = std::ptrdiff_t;

// Calls `body(n)`, where `n` converts to int and is a compile-time constant in 2-D and 3-D, so
// that loops over coordinates unroll.
template <class Body>
decltype(auto) with_dimension(int dim, Body&& body) {
  if (dim == 2) return body(std::integral_constant<int, 2>{});
  if (dim == 3) return body(std::integral_constant<int, 3>{});
  return body(dim);
}

}  // namespace malfatti
