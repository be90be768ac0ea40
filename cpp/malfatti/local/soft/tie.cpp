#include "malfatti/local/soft/tie.hpp"

#include <cstring>

#include "malfatti/support/team.hpp"

namespace malfatti {
namespace {

// Calls `body(n, first, count)` for stretches of balls.
template <class Body>
void for_balls(int dim, Index balls, const Body& body) {
  with_dimension(dim, [&](auto n) {
    for_stretches(
        balls, [&](Index first, Index count) { body(n, first, count); },
        even_stretch(balls, stride_for(n)));
  });
}

template <class Dim>
void copy_centres(Dim n, Index count, const float* from, Index from_stride, float* to,
                  Index to_stride) {
#pragma GCC unroll 4
  for (Index i = 0; i < count; ++i)
    std::memcpy(to + i * to_stride, from + i * from_stride, n * sizeof(float));
}

void set_radii(Index count, Index stride, float along, const float* growth, float* shifts) {
#pragma GCC unroll 4
  for (Index i = 0; i < count; ++i) shifts[i * stride] = along * growth[i * stride];
}

}  // namespace

void Tie::reset(const Problem& problem, Index free, bool grows) {
  dim_ = problem.dim();
  stride_ = stride_for(dim_);
  free_ = free;
  growth_.assign(Lbfgs::padded(problem.size() * stride_), 0);
  if (!grows) return;
  const double* ratios = problem.ratios.data();
  const double per_norm = 1 / std::sqrt(dot(static_cast<int>(free), ratios, ratios));
  for (Index i = 0; i < free; ++i) growth_[i * stride_] = static_cast<float>(ratios[i] * per_norm);
}

void Tie::pack(const Floats& shifts, Floats& packed) const {
  packed.resize(packed_size());
  for_balls(dim_, free_, [&](auto n, Index first, Index count) {
    copy_centres(n, count, &shifts[first * stride_ + 1], stride_for(n), &packed[first * n], n);
  });
  std::fill(packed.begin() + free_ * dim_, packed.end(), 0.0F);
  packed[free_ * dim_] = static_cast<float>(Lbfgs::dot(growth_, shifts));
}

void Tie::unpack(const Floats& packed, Floats& shifts) const {
  for_balls(dim_, free_, [&](auto n, Index first, Index count) {
    float* own = &shifts[first * stride_];
    set_radii(count, stride_for(n), packed[free_ * n], &growth_[first * stride_], own);
    copy_centres(n, count, &packed[first * n], n, own + 1, stride_for(n));
  });
}

void Tie::project(Floats& shifts) const {
  const auto along = static_cast<float>(Lbfgs::dot(growth_, shifts));
  for_balls(dim_, free_, [&](auto n, Index first, Index count) {
    set_radii(count, stride_for(n), along, &growth_[first * stride_], &shifts[first * stride_]);
  });
}

}  // namespace malfatti
