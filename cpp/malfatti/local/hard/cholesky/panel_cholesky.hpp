// A supernodal Cholesky factorisation, over the blocks of the balls.
#pragma once

#include <vector>

#include "malfatti/local/hard/cholesky/aligned_vector.hpp"
#include "malfatti/local/hard/cholesky/dense_kernels.hpp"
#include "malfatti/local/hard/cholesky/elimination.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// It looks left: each panel in turn takes its blocks of the matrix, subtracts one dense product
// for each earlier panel that reaches it, and is factorised.
class PanelCholesky {
 public:
  // `above` lists, for each place, the earlier ones that it shares a block with, in order. With a
  // border, one more row and column couple to everything.
  PanelCholesky(const Elimination& elimination, const std::vector<std::vector<int>>& above,
                int block, bool bordered, const DenseKernels& kernels);

  // Takes the upper triangle, whose column c begins at values[starts[c]]. Returns false if it is
  // not positive definite, or if `stop` fires first.
  bool factorise(const double* values, const int* starts, const Stop& stop);
  void solve(double* x);

 private:
  // The `slot`-th block in the matrix's columns for the place `later`.
  struct Input {
    int earlier;
    int later;
    int slot;
  };

  // The rows of an earlier panel, from `first` to before `end`, that are columns of this one.
  struct Update {
    int panel;
    int first;
    int end;
  };

  struct Panel {
    int width = 0;          // in blocks
    std::vector<int> rows;  // places, beginning with its own
    std::vector<Input> inputs;
    std::vector<Update> updates;
    std::size_t offset = 0;  // in factor_
  };

  // Rows that follow each other both in a product and in the panel that it goes to.
  struct Run {
    int from;
    int to;
    int length;
  };

  DenseView view(const Panel& panel);
  void load(const Panel& panel, const double* values, const int* starts);
  void apply(const Update& update, DenseView target);
  bool factorise_border(const double* column);
  void gather(const Panel& panel, const double* x);
  void scatter(const Panel& panel, Index blocks, double* x) const;
  void solve_forward(double* x);
  void solve_backward(double* x);

  const DenseKernels& kernels_;
  int block_;
  Index size_;  // without the border
  std::vector<Panel> panels_;
  AlignedVector factor_;
  std::vector<double> border_;  // the factor's last row, with the square of its last entry
  std::vector<int> row_of_;     // each place's first row in the panel at hand
  std::vector<Run> runs_;
  AlignedVector product_;
  AlignedVector gathered_;
};

}  // namespace malfatti
