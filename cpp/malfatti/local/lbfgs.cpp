#include "malfatti/local/lbfgs.hpp"

#include <algorithm>
#include <numeric>

namespace malfatti {
namespace {

constexpr Index kLanes = Lbfgs::kLanes;

// Sums are kept in separate lanes, which vectorises and gives the same bits on any instruction set.
template <class Scalar>
inline double total(std::array<Scalar, kLanes>& sums) {
  for (Index width = kLanes / 2; width > 0; width /= 2) {
    for (Index lane = 0; lane < width; ++lane) sums[lane] += sums[lane + width];
  }
  return sums[0];
}

template <class Scalar>
MALFATTI_VECTORISED double inner(Index size, const Scalar* a, const Scalar* b) {
  std::array<Scalar, kLanes> sums{};
  for (Index i = 0; i < size; i += kLanes) {
    for (Index lane = 0; lane < kLanes; ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  return total(sums);
}

// to = keep * to + factor * from
MALFATTI_VECTORISED void combine(Index size, float keep, float factor, const float* __restrict from,
                                 float* __restrict to) {
  for (Index i = 0; i < size; ++i) to[i] = keep * to[i] + factor * from[i];
}

MALFATTI_VECTORISED void subtract(Index size, const double* a, const double* b, float* result) {
  for (Index i = 0; i < size; ++i) result[i] = static_cast<float>(a[i] - b[i]);
}

template <class From, class To>
MALFATTI_VECTORISED void convert(Index size, const From* from, To* to) {
  for (Index i = 0; i < size; ++i) to[i] = static_cast<To>(from[i]);
}

}  // namespace

double Lbfgs::dot(const std::vector<double>& a, const std::vector<double>& b) {
  return inner(static_cast<Index>(a.size()), a.data(), b.data());
}

void Lbfgs::reset(Index size, double scale) {
  size_ = size;
  scale_ = scale;
  count_ = next_ = 0;
  steps_.resize(kMemory * size);
  changes_.resize(kMemory * size);
  work_.resize(size);
}

void Lbfgs::remember(const std::vector<double>& from, const std::vector<double>& to,
                     const std::vector<double>& gradient_from,
                     const std::vector<double>& gradient_to) {
  float* step = steps_.data() + next_ * size_;
  float* change = changes_.data() + next_ * size_;
  subtract(size_, to.data(), from.data(), step);
  subtract(size_, gradient_to.data(), gradient_from.data(), change);
  const double curvature = inner(size_, step, change);
  const double squared = inner(size_, change, change);
  if (!(curvature > 1e-6 * squared && squared > 1e-34)) {
    // Flat or concave: nothing to learn, except that a longer step is due.
    count_ = std::min(count_, kMemory - 1);
    scale_ = std::min(2 * scale_, 1e6);
    return;
  }
  curvatures_[next_] = curvature;
  scale_ = curvature / squared;
  next_ = (next_ + 1) % kMemory;
  count_ = std::min(count_ + 1, kMemory);
}

void Lbfgs::precondition(const std::vector<double>& gradient, std::vector<double>& result) const {
  float* work = work_.data();
  convert(size_, gradient.data(), work);
  std::array<double, kMemory> shares{};
  const auto slot = [&](int age) { return (next_ + kMemory - 1 - age) % kMemory; };
  for (int age = 0; age < count_; ++age) {
    const int at = slot(age);
    shares[at] = inner(size_, steps_.data() + at * size_, work) / curvatures_[at];
    combine(size_, 1, static_cast<float>(-shares[at]), changes_.data() + at * size_, work);
  }
  double scale = scale_;  // applied along with the first correction
  for (int age = count_ - 1; age >= 0; --age) {
    const int at = slot(age);
    const double back = scale * inner(size_, changes_.data() + at * size_, work) / curvatures_[at];
    combine(size_, static_cast<float>(scale), static_cast<float>(shares[at] - back),
            steps_.data() + at * size_, work);
    scale = 1;
  }
  convert(size_, work, result.data());
  if (count_ == 0) {
    for (double& entry : result) entry *= scale_;
  }
}

}  // namespace malfatti
