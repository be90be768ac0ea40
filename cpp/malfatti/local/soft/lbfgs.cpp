#include "malfatti/local/soft/lbfgs.hpp"

#include <algorithm>

#include "malfatti/support/team.hpp"

namespace malfatti {
namespace {

constexpr Index kLanes = Lbfgs::kLanes;
using Sums = std::array<float, kLanes>;

// Sums are kept in separate lanes, which vectorises and gives the same bits on any instruction set.
inline float total(const Sums& sums) {
  std::array<float, 8> part;
  for (int i = 0; i < 8; ++i) part[i] = (sums[i] + sums[i + 8]) + (sums[i + 16] + sums[i + 24]);
  for (int i = 0; i < 4; ++i) part[i] += part[i + 4];
  return (part[0] + part[2]) + (part[1] + part[3]);
}

MALFATTI_VECTORISED float inner_part(Index size, const float* a, const float* b) {
  Sums sums{};
  for (Index i = 0; i < size; i += kLanes) {
    for (Index lane = 0; lane < kLanes; ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  return total(sums);
}

// Sets to = keep * (to + factor * from), and returns its product with `next` in the same pass.
MALFATTI_VECTORISED float combine_part(Index size, float keep, float factor,
                                       const float* __restrict from, const float* __restrict next,
                                       float* __restrict to) {
  Sums sums{};
  for (Index i = 0; i < size; i += kLanes) {
    for (Index lane = 0; lane < kLanes; ++lane) {
      to[i + lane] = keep * (to[i + lane] + factor * from[i + lane]);
      sums[lane] += to[i + lane] * next[i + lane];
    }
  }
  return total(sums);
}

MALFATTI_VECTORISED void subtract_part(Index size, const float* a, const float* b,
                                       float* __restrict result) {
  for (Index i = 0; i < size; ++i) result[i] = a[i] - b[i];
}

float inner(Index size, const float* a, const float* b) {
  return static_cast<float>(sum_over_stretches(
      size, [=](Index at, Index count) { return inner_part(count, a + at, b + at); }));
}

float combine(Index size, float keep, float factor, const float* from, const float* next,
              float* to) {
  return static_cast<float>(sum_over_stretches(size, [=](Index at, Index count) {
    return combine_part(count, keep, factor, from + at, next + at, to + at);
  }));
}

void subtract(Index size, const float* a, const float* b, float* result) {
  for_stretches(size,
                [=](Index at, Index count) { subtract_part(count, a + at, b + at, result + at); });
}

}  // namespace

double Lbfgs::dot(const Floats& a, const Floats& b) {
  return inner(static_cast<Index>(a.size()), a.data(), b.data());
}

void Lbfgs::reset(Index size, float scale) {
  size_ = size;
  scale_ = scale;
  count_ = next_ = 0;
  steps_.resize(kMemory * size);
  changes_.resize(kMemory * size);
}

void Lbfgs::remember(const Floats& from, const Floats& to, const Floats& gradient_from,
                     const Floats& gradient_to) {
  float* step = steps_.data() + next_ * size_;
  float* change = changes_.data() + next_ * size_;
  subtract(size_, to.data(), from.data(), step);
  subtract(size_, gradient_to.data(), gradient_from.data(), change);
  const float curvature = inner(size_, step, change);
  const float squared = inner(size_, change, change);
  if (!(curvature > 1e-6F * squared && squared > 1e-20F)) {
    // Flat or concave: nothing to learn, except that a longer step is due.
    count_ = std::min(count_, kMemory - 1);
    scale_ = std::min(2 * scale_, 1e6F);
    return;
  }
  inverse_curvatures_[next_] = 1 / curvature;
  scale_ = curvature / squared;
  next_ = (next_ + 1) % kMemory;
  count_ = std::min(count_ + 1, kMemory);
}

// The two-loop recursion, newest step first and then back.
void Lbfgs::precondition(const Floats& gradient, Floats& result) const {
  result = gradient;
  if (count_ == 0) {
    for (float& entry : result) entry *= scale_;
    return;
  }
  const auto slot = [&](int age) { return next_ - 1 - age + (age >= next_ ? kMemory : 0); };
  const auto step = [&](int age) { return steps_.data() + slot(age) * size_; };
  const auto change = [&](int age) { return changes_.data() + slot(age) * size_; };
  std::array<float, kMemory> shares{};
  float product = inner(size_, step(0), result.data());
  for (int age = 0; age < count_; ++age) {
    const bool oldest = age == count_ - 1;
    shares[age] = product * inverse_curvatures_[slot(age)];
    product = combine(size_, oldest ? scale_ : 1, -shares[age], change(age),
                      oldest ? change(age) : step(age + 1), result.data());
  }
  for (int age = count_ - 1; age >= 0; --age) {
    const float factor = shares[age] - product * inverse_curvatures_[slot(age)];
    product = combine(size_, 1, factor, step(age), change(std::max(age - 1, 0)), result.data());
  }
}

}  // namespace malfatti
