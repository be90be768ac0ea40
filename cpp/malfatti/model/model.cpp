#include "malfatti/model/model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "malfatti/model/kernels.hpp"

namespace malfatti::model {
namespace {

using Values = Eigen::Map<const Eigen::ArrayXd>;

Index total_count(const std::vector<ConstraintRun>& runs) {
  Index total = 0;
  for (const ConstraintRun& run : runs) total += run.count;
  return total;
}

// Calls `visit(i, j, row)` for each constraint of the runs, counting rows from zero.
template <class Visit>
void for_each_row(const std::vector<ConstraintRun>& runs, Visit visit) {
  Index row = 0;
  for (const ConstraintRun& run : runs) {
    for (Index j = run.first; j < run.first + run.count; ++j) visit(run.ball, j, row++);
  }
}

// Appends factor * (a row of `source`), shifted right, to the row of `target` being filled.
void append_row(const Sparse& source, Index row, double factor, Index shift, Sparse& target,
                Index target_row) {
  for (Sparse::InnerIterator entry(source, row); entry; ++entry) {
    target.insertBack(target_row, shift + entry.col()) = factor * entry.value();
  }
}

}  // namespace

Model::Model(Formulation formulation)
    : form_(std::move(formulation)),
      dim_(form_.walls->planes.dim()),
      one_size_(form_.ratios.size() > 0),
      stride_(one_size_ ? dim_ : dim_ + 1),
      wall_rows_(total_count(form_.wall_runs)),
      pair_rows_(total_count(form_.pair_runs)) {}

double Model::objective(const double* y) const {
  double total = 0;
  for (Index i = 0; i < form_.weights.size(); ++i) {
    total += form_.weights[i] * std::pow(form_.unit * y[size_variable(i)], form_.power);
  }
  return total;
}

void Model::gradient(const double* y, double* out) const {
  std::fill_n(out, variable_count(), 0.0);
  const double factor = form_.power * form_.unit;
  for (Index i = 0; i < form_.weights.size(); ++i) {
    const Index size = size_variable(i);
    out[size] = form_.weights[i] * factor * std::pow(form_.unit * y[size], form_.power - 1);
  }
}

void Model::constraints(const double* y, double* out) const {
  write_constraints(y, unpack(y), out);
}

void Model::jacobian(const double* y, CsrBuffers out) const {
  int entry = 0;
  const auto put = [&](Index column, double value) {
    out.columns[entry] = static_cast<int>(column);
    out.values[entry++] = value;
  };
  *out.starts++ = 0;
  Point slopes(dim_ + 1);

  for_each_row(form_.wall_runs, [&](Index ball, Index wall, Index) {
    wall_slopes(wall, y + ball * stride_, slopes.data());
    for (int axis = 0; axis < dim_; ++axis) put(ball * stride_ + axis, slopes[axis]);
    put(size_variable(ball), ratio(ball) * slopes[dim_]);
    *out.starts++ = entry;
  });

  const int width = stride_ + dim_ + 1;
  with_dimension(dim_, [&](auto dim) {
    for (const ConstraintRun& run : form_.pair_runs) {
      const double* shift = form_.shifts.center(run.shift);
      if (one_size_) {
        one_size_pair_rows(dim, y, form_.ratios.data(), static_cast<int>(size_variable(0)),
                           form_.spacing, run, shift, out.values + entry, out.columns + entry);
      } else {
        free_pair_rows(dim, y, form_.spacing, run, shift, out.values + entry, out.columns + entry);
      }
      entry = row_ends(entry, width, run.count, out.starts);
      out.starts += run.count;
    }
  });

  for (const SizeBound& bound : form_.bounds) {
    put(bound.variable, bound.sign);
    *out.starts++ = entry;
  }
}

void Model::kkt_residual(const double* y, const double* multipliers, double* out) const {
  const Eigen::MatrixXd balls = unpack(y);
  gradient(y, out);
  subtract_reactions(y, balls, multipliers, out);
  write_constraints(y, balls, out + variable_count());
  complementarity(multipliers, constraint_count(), out + variable_count());
}

Sparse Model::hessian(const double* y, const double* multipliers) const {
  Eigen::VectorXi row_sizes = Eigen::VectorXi::Ones(variable_count());
  for_each_row(form_.pair_runs, [&](Index i, Index j, Index) {
    row_sizes.segment(i * stride_, stride_).array() += 1;
    row_sizes.segment(j * stride_, stride_).array() += 1;
  });
  Sparse matrix(variable_count(), variable_count());
  matrix.reserve(row_sizes);

  const bool periodic = form_.shifts.size() > 1;
  // Planes and bounds are linear.
  Eigen::VectorXd diagonal = Eigen::VectorXd::Zero(variable_count());
  if (form_.by_volume()) {
    const double factor = form_.unit * form_.unit * form_.power * (form_.power - 1);
    for (Index i = 0; i < form_.weights.size(); ++i) {
      const Index size = size_variable(i);
      diagonal[size] = form_.weights[i] * factor * std::pow(form_.unit * y[size], form_.power - 2);
    }
  }
  for_each_row(form_.pair_runs, [&](Index i, Index j, Index row) {
    const double twice = 2 * multipliers[wall_rows_ + row];
    for (int slot = 0; slot < stride_; ++slot) {
      const Index p = i * stride_ + slot;
      const Index q = j * stride_ + slot;
      if (i == j) {
        diagonal[p] -= 2 * twice;
      } else if (periodic) {  // Two balls have a row for each image.
        matrix.coeffRef(p, q) -= twice;
        matrix.coeffRef(q, p) -= twice;
      } else {
        matrix.insert(p, q) = -twice;
        matrix.insert(q, p) = -twice;
      }
      diagonal[p] += slot < dim_ ? twice : -twice;
      diagonal[q] += slot < dim_ ? twice : -twice;
    }
    if (one_size_) {
      diagonal[size_variable(0)] -= twice * (ratio(i) + ratio(j)) * (ratio(i) + ratio(j));
    }
  });
  for (Index p = 0; p < variable_count(); ++p) matrix.insert(p, p) = diagonal[p];
  matrix.makeCompressed();
  if (form_.walls->count() > form_.walls->planes.count())
    add_wall_curvature(y, multipliers, matrix);
  return matrix;
}

Sparse Model::kkt_jacobian(const double* y, const double* multipliers) const {
  const Index variables = variable_count();
  const Index rows = constraint_count();
  Eigen::VectorXd values(rows);
  constraints(y, values.data());
  Sparse slopes(rows, variables);
  slopes.resizeNonZeros(jacobian_entries());
  jacobian(y, {slopes.valuePtr(), slopes.innerIndexPtr(), slopes.outerIndexPtr()});
  const Sparse transposed = slopes.transpose();
  const Sparse curvature = hessian(y, multipliers);

  Sparse matrix(variables + rows, variables + rows);
  matrix.reserve(curvature.nonZeros() + 2 * slopes.nonZeros() + rows);
  for (Index p = 0; p < variables; ++p) {
    matrix.startVec(p);
    append_row(curvature, p, 1, 0, matrix, p);
    append_row(transposed, p, -1, variables, matrix, p);
  }
  for (Index row = 0; row < rows; ++row) {
    // At the kink m = c = 0, take the limit along m = -c > 0.
    const double length = std::hypot(multipliers[row], values[row]);
    const double m = length > 0 ? multipliers[row] / length : std::numbers::sqrt2 / 2;
    const double c = length > 0 ? values[row] / length : -std::numbers::sqrt2 / 2;
    const Index p = variables + row;
    matrix.startVec(p);
    append_row(slopes, row, -1 - c, 0, matrix, p);
    matrix.insertBack(p, p) = 1 - m;
  }
  matrix.finalize();
  return matrix;
}

Touch Model::wall_slopes(Index wall, const double* center, double* slopes) const {
  slopes[dim_] = wall < std::ssize(form_.norms) ? form_.norms[wall] : 1;
  return form_.walls->touch(dim_, wall, center, slopes);
}

// Each ball gets a whole block, so that the pattern does not depend on y.
void Model::add_wall_curvature(const double* y, const double* multipliers, Sparse& matrix) const {
  Point blocks(form_.k * dim_ * dim_);
  Point slopes(dim_ + 1);
  for_each_row(form_.wall_runs, [&](Index ball, Index wall, Index row) {
    const Touch touch = wall_slopes(wall, y + ball * stride_, slopes.data());
    const double bending = multipliers[row] * touch.curvature;
    for (int a = 0; a < touch.axes; ++a) {
      double* entries = &blocks[(ball * dim_ + a) * dim_];
      add_scaled(touch.axes, bending * slopes[a], slopes.data(), entries);
      entries[a] -= bending;
    }
  });
  matrix.reserve(Eigen::VectorXi::Constant(variable_count(), dim_));
  for (Index entry = 0; entry < std::ssize(blocks); ++entry) {
    const Index first = entry / (dim_ * dim_) * stride_;
    matrix.coeffRef(first + entry / dim_ % dim_, first + entry % dim_) += blocks[entry];
  }
  matrix.makeCompressed();
}

Eigen::MatrixXd Model::unpack(const double* y) const {
  Eigen::MatrixXd balls(form_.k, dim_ + 1);
  balls.leftCols(stride_) = Eigen::Map<const Eigen::MatrixXd>(y, stride_, form_.k).transpose();
  if (one_size_) balls.col(dim_) = form_.ratios * y[size_variable(0)];
  balls.col(dim_).array() += form_.spacing / 2;
  return balls;
}

void Model::write_constraints(const double* y, const Eigen::MatrixXd& balls, double* out) const {
  Point scratch(dim_);
  with_dimension(dim_, [&](auto dim) {
    for (const ConstraintRun& run : form_.wall_runs) {
      const double radius = ratio(run.ball) * y[size_variable(run.ball)];
      wall_values(dim, form_, y + run.ball * stride_, radius, run, scratch.data(), out);
      out += run.count;
    }
    for (const ConstraintRun& run : form_.pair_runs) {
      pair_values(dim, balls.data(), form_.k, run, form_.shifts.center(run.shift), out);
      out += run.count;
    }
  });
  for (const SizeBound& bound : form_.bounds)
    *out++ = bound.sign * (y[bound.variable] - bound.limit);
}

// Subtracts J^T m without forming J: first by centre and radius, then by the chain rule.
void Model::subtract_reactions(const double* y, const Eigen::MatrixXd& balls,
                               const double* multipliers, double* out) const {
  Eigen::MatrixXd reactions = Eigen::MatrixXd::Zero(form_.k, dim_ + 1);
  Point slopes(dim_ + 1);
  for_each_row(form_.wall_runs, [&](Index ball, Index wall, Index row) {
    wall_slopes(wall, y + ball * stride_, slopes.data());
    for (int axis = 0; axis <= dim_; ++axis)
      reactions(ball, axis) += multipliers[row] * slopes[axis];
  });
  multipliers += wall_rows_;

  for (const ConstraintRun& run : form_.pair_runs) {
    const Values m(multipliers, run.count);
    for (int axis = 0; axis <= dim_; ++axis) {
      // Centres enter h by their difference, radii by their sum.
      const double sign = axis < dim_ ? -1 : 1;
      const Values others(&balls(run.first, axis), run.count);
      const double shift = axis < dim_ ? form_.shifts.center(run.shift)[axis] : 0;
      const auto on_others = 2 * m * (balls(run.ball, axis) - shift + sign * others);
      reactions.col(axis).segment(run.first, run.count).array() += on_others;
      reactions(run.ball, axis) += sign * on_others.sum();
    }
    multipliers += run.count;
  }

  Eigen::Map<Eigen::MatrixXd>(out, stride_, form_.k) -= reactions.leftCols(stride_).transpose();
  if (one_size_) out[size_variable(0)] -= form_.ratios.dot(reactions.col(dim_));
  for (const SizeBound& bound : form_.bounds) out[bound.variable] -= bound.sign * *multipliers++;
}

}  // namespace malfatti::model
