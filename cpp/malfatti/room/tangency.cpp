#include "malfatti/room/tangency.hpp"

#include <Eigen/LU>

namespace malfatti {
namespace {

constexpr int kMostSteps = 12;
constexpr double kDrag = 1e-9;  // holds a ball that could slide without changing size
constexpr double kSolved = 1e-14;

}  // namespace

// The unknowns are the centre, the radius and the forces. The equations say that the forces cancel
// on the centre, that they sum to 1 on the radius, and that each surface is touched.
double solve_tangency(const TouchOf& touch_of, std::vector<double> forces, Point& x,
                      double radius) {
  const auto n = std::ssize(x);
  const auto count = std::ssize(forces);
  Eigen::MatrixXd matrix(n + 1 + count, n + 1 + count);
  Eigen::VectorXd residual(matrix.rows());
  Eigen::VectorXd outward(n);
  for (int step = 0; step < kMostSteps; ++step) {
    matrix.setZero();
    matrix.diagonal().head(n).setConstant(kDrag);
    residual.setZero();
    residual[n] = -1;
    for (Index c = 0; c < count; ++c) {
      const Touch touch = touch_of(c, x.data(), outward.data());
      const Index row = n + 1 + c;
      for (Index a = 0; a < n; ++a) {
        matrix(row, a) = matrix(a, row) = outward[a];
        residual[a] += forces[c] * outward[a];
        for (Index b = 0; b < touch.axes && a < touch.axes; ++b) {
          matrix(a, b) +=
              forces[c] * touch.curvature * ((a == b ? 1 : 0) - outward[a] * outward[b]);
        }
      }
      matrix(row, n) = matrix(n, row) = 1;
      residual[n] += forces[c];
      residual[row] = radius - touch.distance;
    }
    if (!residual.allFinite()) break;
    if (residual.lpNorm<Eigen::Infinity>() < kSolved) {
      return *std::min_element(forces.begin(), forces.end()) >= 0 ? radius : -kInfinity;
    }
    const Eigen::VectorXd change = matrix.partialPivLu().solve(residual);
    add_scaled(n, -1, change.data(), x.data());
    radius -= change[n];
    add_scaled(count, -1, change.data() + n + 1, forces.data());
  }
  return -kInfinity;
}

}  // namespace malfatti
