// The linear system of the interior-point method.
#pragma once

#include <memory>
#include <vector>

#include "malfatti/geometry/pairs.hpp"
#include "malfatti/local/hard/cholesky/dense_kernels.hpp"
#include "malfatti/local/hard/cholesky/elimination.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// A symmetric positive definite matrix with a block for each ball and for each near pair, and
// optionally a last row and column that couple to everything. It is factorised whichever way
// is cheapest: as a dense matrix, column by column, or by dense panels.
class NewtonSystem {
 public:
  // A block of the upper triangle. Column c of it starts at column(c).
  struct Block {
    double* values;
    const int* starts;
    [[nodiscard]] double* column(int c) const { return values + starts[c]; }
  };

  // Orders the balls and counts the work, without laying out the matrix.
  NewtonSystem(const Balls& balls, int block, bool bordered, const std::vector<Link>& pairs,
               const Stop& stop);
  ~NewtonSystem();

  // For one factorisation, in the units of Elimination: about nanoseconds.
  [[nodiscard]] double work() const { return work_; }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index first_unknown(Index ball) const { return places_[ball] * block_; }

  // Makes room for the matrix. The first `clear` does so unasked, with the fastest kernels.
  void lay_out(const DenseKernels& kernels);
  void clear();
  [[nodiscard]] Block ball_block(Index ball) const {
    return block_at(places_[ball], own_slots_[ball]);
  }
  // Its rows belong to whichever of the two balls has the earlier unknowns.
  [[nodiscard]] Block pair_block(Index pair) const {
    return block_at(pair_places_[pair].ball, pair_slots_[pair]);
  }
  [[nodiscard]] double* last_column() const { return values_ + starts_[size_ - 1]; }

  // Returns false if it fails, or if `stop` fires first.
  bool factorise(const Stop& stop);
  void solve(std::vector<double>& vector);

 private:
  struct Factors;
  enum class Method { kDense, kByColumns, kByPanels };

  void choose_method(const Balls& balls, const std::vector<Link>& pairs, const Stop& stop);
  [[nodiscard]] Block block_at(Index place, Index slot) const {
    return {values_ + slot * block_, starts_.data() + place * block_};
  }

  int block_;
  Index size_;
  double work_ = 0;
  Method method_ = Method::kDense;
  std::unique_ptr<Elimination> elimination_;  // for panels
  std::vector<int> places_;                   // of each ball, in the order of elimination
  std::vector<Link> pair_places_;             // the later place, then the earlier
  std::vector<int> own_slots_;                // how many blocks lie above a block in its columns
  std::vector<int> pair_slots_;
  std::vector<int> starts_;
  double* values_ = nullptr;
  std::unique_ptr<Factors> factors_;
};

}  // namespace malfatti
