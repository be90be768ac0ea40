// The paper's problem and its derivatives. In Python, `reference` says the same in plain loops, and
// `Formulation` defines the variables and the order of the constraints.
#pragma once

#include <Eigen/SparseCore>
#include <memory>
#include <vector>

#include "malfatti/walls/wall_set.hpp"

namespace malfatti::model {

using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor, int>;

// Consecutive constraints, between `ball` and the walls or later balls first, first + 1, ...
// All pairs make only k - 1 runs, and the loop along a run vectorises.
struct ConstraintRun {
  Index ball;
  Index first;
  Index count;
  Index shift = 0;  // the row of `shifts` by which those later balls are moved
};

// The constraint sign * (y[variable] - limit) <= 0.
struct SizeBound {
  Index variable;
  double sign;
  double limit;
};

struct Formulation {
  Index k = 0;
  std::shared_ptr<const WallSet> walls;  // its planes are the rows of A x <= b, as given
  std::vector<double> norms;             // of those rows
  double spacing = 0;
  double margin = 0;

  Eigen::VectorXd ratios;  // the radii are ratios * s; empty when each radius is a variable

  // The objective is the sum of weight * (unit * size)^power over the radii, or over s alone.
  Eigen::VectorXd weights;
  double unit = 1;
  int power = 1;

  std::vector<ConstraintRun> wall_runs;
  std::vector<ConstraintRun> pair_runs;
  std::vector<SizeBound> bounds;
  Balls shifts;  // to the images in a periodic container; otherwise one row of zeros

  [[nodiscard]] bool by_volume() const { return power > 1; }
};

// Where to write a matrix in compressed rows.
struct CsrBuffers {
  double* values;
  int* columns;
  int* starts;
};

// Immutable, so any number of threads may evaluate one model. Callers size the arrays.
class Model {
 public:
  explicit Model(Formulation formulation);

  [[nodiscard]] Index variable_count() const { return form_.k * stride_ + (one_size_ ? 1 : 0); }
  [[nodiscard]] Index constraint_count() const {
    return wall_rows_ + pair_rows_ + std::ssize(form_.bounds);
  }
  [[nodiscard]] Index jacobian_entries() const {
    return wall_rows_ * (dim_ + 1) + pair_rows_ * (stride_ + dim_ + 1) + std::ssize(form_.bounds);
  }

  [[nodiscard]] double objective(const double* y) const;
  void gradient(const double* y, double* out) const;
  void constraints(const double* y, double* out) const;
  void jacobian(const double* y, CsrBuffers out) const;
  void kkt_residual(const double* y, const double* multipliers, double* out) const;
  [[nodiscard]] Sparse hessian(const double* y, const double* multipliers) const;
  [[nodiscard]] Sparse kkt_jacobian(const double* y, const double* multipliers) const;

 private:
  // The variable that a ball's radius follows, and at what rate.
  [[nodiscard]] Index size_variable(Index ball) const {
    return one_size_ ? form_.k * stride_ : ball * stride_ + dim_;
  }
  [[nodiscard]] double ratio(Index ball) const { return one_size_ ? form_.ratios[ball] : 1.0; }

  // Writes the gradient of a wall's constraint by the ball's centre and then by its radius.
  Touch wall_slopes(Index wall, const double* center, double* slopes) const;
  void add_wall_curvature(const double* y, const double* multipliers, Sparse& matrix) const;

  // A row (centre, radius plus half the spacing) for each ball, stored coordinate by coordinate.
  [[nodiscard]] Eigen::MatrixXd unpack(const double* y) const;
  void write_constraints(const double* y, const Eigen::MatrixXd& balls, double* out) const;
  void subtract_reactions(const double* y, const Eigen::MatrixXd& balls, const double* multipliers,
                          double* out) const;

  Formulation form_;
  int dim_;
  bool one_size_;
  int stride_;  // variables for each ball
  Index wall_rows_;
  Index pair_rows_;
};

}  // namespace malfatti::model
