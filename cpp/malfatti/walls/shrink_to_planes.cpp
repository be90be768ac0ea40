#include "malfatti/walls/shrink_to_planes.hpp"

#include "malfatti/support/rounding.hpp"

namespace malfatti {
namespace {

// b - a . x as if in twice the precision (Ogita, Rump and Oishi's Dot2). Far from the origin the
// terms cancel, and the plain sum's error would double the margin.
double compensated_slack(int n, const double* a, double b, const double* x) {
  double sum = b;
  double error = 0;
  for (int d = 0; d < n; ++d) {
    const double term = -a[d] * x[d];
    const double next = sum + term;
    const double taken = next - sum;
    error += std::fma(-a[d], x[d], -term) + ((sum - (next - taken)) + (term - taken));
    sum = next;
  }
  return sum + error;
}

}  // namespace

void shrink_to_planes(const Planes& planes, Balls& balls) {
  const int n = balls.dim;
  Point row(n);
  for (Index plane = 0; plane < planes.count(); ++plane) {
    const double* a = planes.normal(n, plane);
    // Scaling by a power of two is exact and keeps the norm from overflowing.
    double largest = 0;
    for (int d = 0; d < n; ++d) largest = std::max(largest, std::abs(a[d]));
    if (largest == 0) continue;
    const int exponent = -std::ilogb(largest);
    for (int d = 0; d < n; ++d) row[d] = std::scalbn(a[d], exponent);
    const double offset = std::scalbn(planes.offset(plane), exponent);
    const double norm = std::sqrt(dot(n, row.data(), row.data())) * (1 + (n + 8) * kRoundoff);

    for (Index i = 0; i < balls.size(); ++i) {
      const double* x = balls.center(i);
      double magnitude = 0;
      for (int d = 0; d < n; ++d) magnitude += std::abs(row[d] * x[d]);
      const double margin = kRoundoff * ((n + 2) * magnitude + 2 * std::abs(offset));
      if (offset - dot(n, row.data(), x) >= 2 * balls.radii[i] * norm + 4 * margin) continue;
      const double room = (compensated_slack(n, row.data(), offset, x) - margin) / norm;
      balls.radii[i] = std::min(balls.radii[i], room);
    }
  }
}

}  // namespace malfatti
