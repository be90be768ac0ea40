// The loops that run once for each constraint. They are plain loops because Eigen fixes its vector
// instructions at compile time, whereas these are chosen at run time. `dim` is as `with_dimension`
// gives it.
#pragma once

#include <cmath>

#include "malfatti/model/model.hpp"

namespace malfatti::model {

// g along a run: <a, u> + (r + margin) |a| - b for a plane, and otherwise r + margin - distance.
// Runs of walls are short: not worth a choice at run time.
template <class Dim>
void wall_values(Dim dim, const Formulation& form, const double* center, double radius,
                 ConstraintRun run, double* __restrict scratch, double* __restrict out) {
  const WallSet& walls = *form.walls;
  const double reach = radius + form.margin;
  const Index planes = std::clamp<Index>(walls.planes.count() - run.first, 0, run.count);
  for (Index t = 0; t < planes; ++t) {
    const Index wall = run.first + t;
    out[t] = dot(dim, walls.planes.normal(dim, wall), center) + form.norms[wall] * reach -
             walls.planes.offset(wall);
  }
  for (Index t = planes; t < run.count; ++t)
    out[t] = reach - walls.touch(dim, run.first + t, center, scratch).distance;
}

// h = (r_i + r_j)^2 - |u_i - u_j|^2 along a run. `balls` is k by dim + 1, column by column, and its
// radii include half the spacing.
template <class Dim>
MALFATTI_VECTORISED void pair_values(Dim dim, const double* balls, Index k, ConstraintRun run,
                                     const double* shift, double* __restrict out) {
  const auto square = [=](int axis, double sign, Index t) {
    const double* column = balls + axis * k;
    const double sum =
        (column[run.ball] - (sign < 0 ? shift[axis] : 0)) + sign * column[run.first + t];
    return sum * sum;
  };
  if constexpr (std::is_same_v<Dim, int>) {
    // A loop of unknown length cannot be inside the vectorised one.
    for (Index t = 0; t < run.count; ++t) out[t] = square(dim, 1, t);
    for (int axis = 0; axis < dim; ++axis) {
      for (Index t = 0; t < run.count; ++t) out[t] -= square(axis, -1, t);
    }
  } else {
    for (Index t = 0; t < run.count; ++t) {
      double value = square(dim, 1, t);
      for (int axis = 0; axis < dim; ++axis) value -= square(axis, -1, t);
      out[t] = value;
    }
  }
}

// The Jacobian's rows along a run when radii are free: (u_i, r_i, u_j, r_j).
template <class Dim>
MALFATTI_VECTORISED void free_pair_rows(Dim dim, const double* y, double spacing, ConstraintRun run,
                                        const double* shift, double* __restrict values,
                                        int* __restrict columns) {
  const int stride = dim + 1;
  const int i = static_cast<int>(run.ball) * stride;
  int j = static_cast<int>(run.first) * stride;
  for (Index t = 0; t < run.count; ++t, j += stride, values += 2 * stride, columns += 2 * stride) {
    for (Index axis = 0; axis < dim; ++axis) {
      const double slope = 2 * (y[j + axis] - (y[i + axis] - shift[axis]));
      values[axis] = slope;
      values[stride + axis] = -slope;
    }
    values[dim] = values[stride + dim] = 2 * (y[i + dim] + y[j + dim] + spacing);
    for (int entry = 0; entry < stride; ++entry) {
      columns[entry] = i + entry;
      columns[stride + entry] = j + entry;
    }
  }
}

// The same when the radii are ratios * y[size]: (u_i, u_j, s).
template <class Dim>
MALFATTI_VECTORISED void one_size_pair_rows(Dim dim, const double* y, const double* ratios,
                                            int size, double spacing, ConstraintRun run,
                                            const double* shift, double* __restrict values,
                                            int* __restrict columns) {
  const int width = 2 * dim + 1;
  const int i = static_cast<int>(run.ball) * dim;
  int j = static_cast<int>(run.first) * dim;
  for (Index t = 0; t < run.count; ++t, j += dim, values += width, columns += width) {
    for (int axis = 0; axis < dim; ++axis) {
      const double slope = 2 * (y[j + axis] - (y[i + axis] - shift[axis]));
      values[axis] = slope;
      values[dim + axis] = -slope;
      columns[axis] = i + axis;
      columns[dim + axis] = j + axis;
    }
    const double ratio_sum = ratios[run.ball] + ratios[run.first + t];
    values[width - 1] = 2 * ratio_sum * ratio_sum * y[size] + 2 * ratio_sum * spacing;
    columns[width - 1] = size;
  }
}

// Where `count` rows of equal width end, the first starting at `entry`. Returns the last end.
inline int row_ends(int entry, int width, Index count, int* __restrict ends) {
  for (Index t = 0; t < count; ++t) ends[t] = entry += width;
  return entry;
}

// Turns each constraint value c into the Fischer-Burmeister function m - c - |(m, c)|.
MALFATTI_VECTORISED inline void complementarity(const double* multipliers, Index count,
                                                double* __restrict values) {
  for (Index row = 0; row < count; ++row) {
    const double m = multipliers[row];
    const double c = values[row];
    values[row] = m - c - std::sqrt(m * m + c * c);
  }
}

}  // namespace malfatti::model
