// DenseKernels by Eigen. Each file that includes this gets a copy for its own instruction set.
#pragma once

#include <Eigen/Cholesky>

#include "malfatti/local/hard/cholesky/dense_kernels.hpp"

namespace malfatti {

// `Tag` is a type private to the including file, so that the linker merges none of this.
template <class Tag>
class EigenKernels {
 public:
  static constexpr DenseKernels table() noexcept {
    return {subtract_product, factorise, solve_forward, solve_backward};
  }

 private:
  using Matrix = Eigen::Map<Eigen::MatrixXd, Eigen::Unaligned, Eigen::OuterStride<>>;
  using Vector = Eigen::Map<Eigen::VectorXd>;

  static Matrix rows(DenseView view, Eigen::Index first, Eigen::Index end) {
    return {view.values + first, end - first, view.columns, Eigen::OuterStride<>(view.stride)};
  }
  static Matrix top(DenseView panel) { return rows(panel, 0, panel.columns); }
  static Matrix bottom(DenseView panel) { return rows(panel, panel.columns, panel.rows); }

  static void subtract_product(DenseView a, DenseView b, DenseView result) {
    rows(result, 0, result.rows).noalias() -= rows(a, 0, a.rows) * rows(b, 0, b.rows).transpose();
  }

  static bool factorise(DenseView panel) {
    Matrix triangle = top(panel);
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(triangle);
    if (factor.info() != Eigen::Success || !(triangle.diagonal().array() > 0).all()) return false;
    if (panel.rows > panel.columns) factor.matrixU().solveInPlace<Eigen::OnTheRight>(bottom(panel));
    return true;
  }

  static void solve_forward(DenseView panel, double* x) {
    Vector u(x, panel.columns);
    top(panel).template triangularView<Eigen::Lower>().solveInPlace(u);
    Vector(x + panel.columns, panel.rows - panel.columns).noalias() -= bottom(panel) * u;
  }

  static void solve_backward(DenseView panel, double* x) {
    Vector u(x, panel.columns);
    u.noalias() -=
        bottom(panel).transpose() * Vector(x + panel.columns, panel.rows - panel.columns);
    top(panel).transpose().template triangularView<Eigen::Upper>().solveInPlace(u);
  }
};

}  // namespace malfatti
