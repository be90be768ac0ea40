// A supernodal Cholesky factorisation, over the blocks of the balls.
#pragma once

#include <atomic>
#include <vector>

#include "malfatti/local/hard/cholesky/aligned_vector.hpp"
#include "malfatti/local/hard/cholesky/dense_kernels.hpp"
#include "malfatti/local/hard/cholesky/elimination.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// It looks left: each panel in turn takes its blocks of the matrix, subtracts one dense product
// for each earlier panel that reaches it, and is factorised. A Team works on several panels at
// once, and the order of each one's products stays the same.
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

  // The panels from `first` to before `end`, which one thread factorises.
  struct Task {
    int first;
    int end;
  };

  // What the threads share in one factorisation.
  struct Progress {
    std::vector<std::atomic<bool>> done;  // for each panel
    std::atomic<bool> failed = false;

    // Returns false if that panel will never be done.
    [[nodiscard]] bool wait_for(int panel) const;
  };

  struct Scratch {
    std::vector<int> row_of;  // each place's first row in the panel at hand
    std::vector<Run> across;
    std::vector<Run> down;
    AlignedVector product;
  };

  void plan_tasks(const Elimination& elimination, const std::vector<int>& panel_of);
  DenseView view(const Panel& panel);
  bool factorise(Task task, const double* values, const int* starts, Progress& progress,
                 const Stop& stop);
  void load(const Panel& panel, const double* values, const int* starts, Scratch& scratch);
  void find_runs(const Panel& source, int first, int end, const std::vector<int>& row_of,
                 std::vector<Run>& runs) const;
  void apply(const Update& update, DenseView target, Scratch& scratch);
  bool factorise_border(const double* column);
  void gather(const Panel& panel, const double* x);
  void scatter(const Panel& panel, Index blocks, double* x) const;
  void solve_forward(double* x);
  void solve_backward(double* x);

  const DenseKernels& kernels_;
  int block_;
  Index size_;  // without the border
  std::vector<Panel> panels_;
  std::vector<Task> tasks_;  // none needs a later one
  AlignedVector factor_;
  std::vector<double> border_;  // the factor's last row, with the square of its last entry
  AlignedVector gathered_;
};

}  // namespace malfatti
