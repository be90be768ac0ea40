#include "malfatti/local/hard/newton_system.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>
#include <future>
#include <system_error>
#include <thread>

namespace malfatti {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

constexpr double kDenseSpeedUp = 3;  // for each multiplication, over the sparse code
constexpr double kQuickWork = 1e8;   // done before anyone waits for it

// Eigen's symbolic analysis knows the factor's column counts, but does not publish them.
class Analysis : public Eigen::SimplicialLDLT<Sparse, Eigen::Upper> {
 public:
  [[nodiscard]] double work(int block) const {
    return ((m_nonZerosPerCol.cast<double>().array() + 0.5) * block).square().sum() * block / 2;
  }
};

}  // namespace

struct NewtonSystem::Factors {
  Eigen::MatrixXd dense;
  Eigen::LLT<Eigen::MatrixXd, Eigen::Upper> dense_factor;
  Sparse sparse;
  Eigen::SimplicialLDLT<Sparse, Eigen::Upper, Eigen::NaturalOrdering<int>> sparse_factor;

  bool factorise() {
    if (dense.size() > 0) return dense_factor.compute(dense).info() == Eigen::Success;
    sparse_factor.factorize(sparse);
    return sparse_factor.info() == Eigen::Success && sparse_factor.vectorD().minCoeff() > 0;
  }
};

NewtonSystem::NewtonSystem(Index balls, int block, bool bordered, const std::vector<Link>& pairs)
    : block_(block), size_(balls * block + (bordered ? 1 : 0)), places_(balls) {
  std::iota(places_.begin(), places_.end(), 0);
  work_ = std::pow(static_cast<double>(size_), 3) / 6 / kDenseSpeedUp;
  if (size_ > 40) {
    // Ordering the graph of the balls is much cheaper than ordering that of the unknowns.
    std::vector<Eigen::Triplet<double>> entries;
    entries.reserve(balls + pairs.size());
    for (int i = 0; i < balls; ++i) entries.emplace_back(i, i, 1.0);
    for (const auto [i, j] : pairs) entries.emplace_back(i, j, 1.0);
    Sparse graph(balls, balls);
    graph.setFromTriplets(entries.begin(), entries.end());
    Analysis analysis;
    analysis.analyzePattern(graph);
    dense_ = work_ < analysis.work(block);
    work_ = std::min(work_, analysis.work(block));
    std::copy_n(analysis.permutationP().indices().data(), balls, places_.begin());
  }
  for (const auto [i, j] : pairs) {
    pair_places_.push_back({std::max(places_[i], places_[j]), std::min(places_[i], places_[j])});
  }
}

void NewtonSystem::lay_out() {
  factors_ = std::make_shared<Factors>();
  const auto balls = static_cast<int>(places_.size());
  if (dense_) {
    own_slots_ = places_;
    for (const Link& pair : pair_places_) pair_slots_.push_back(pair.other);
    for (Index c = 0; c <= size_; ++c) starts_.push_back(static_cast<int>(c * size_));
    factors_->dense.resize(size_, size_);
    values_ = factors_->dense.data();
    return;
  }

  std::vector<std::vector<int>> above(balls);
  for (const auto [later, earlier] : pair_places_) above[later].push_back(earlier);
  for (std::vector<int>& places : above) std::sort(places.begin(), places.end());
  for (const auto [later, earlier] : pair_places_) {
    const std::vector<int>& places = above[later];
    pair_slots_.push_back(std::lower_bound(places.begin(), places.end(), earlier) - places.begin());
  }
  for (const int place : places_) own_slots_.push_back(static_cast<int>(above[place].size()));

  std::vector<int> rows;
  const auto add_rows = [&](int first, Index count) {
    for (int row = first; row < first + count; ++row) rows.push_back(row);
  };
  starts_ = {0};
  for (int c = 0; c < size_; ++c) {
    const int place = c / block_;
    if (c == balls * block_) {
      add_rows(0, size_);
    } else {
      for (const int earlier : above[place]) add_rows(earlier * block_, block_);
      add_rows(place * block_, c % block_ + 1);
    }
    starts_.push_back(static_cast<int>(rows.size()));
  }
  const std::vector<double> zeros(rows.size());
  factors_->sparse = Eigen::Map<const Sparse>(size_, size_, starts_.back(), starts_.data(),
                                              rows.data(), zeros.data());
  factors_->sparse_factor.analyzePattern(factors_->sparse);
  values_ = factors_->sparse.valuePtr();
}

void NewtonSystem::clear() {
  if (!factors_) lay_out();
  std::fill_n(values_, starts_.back(), 0.0);
}

bool NewtonSystem::factorise(const Stop& stop) {
  // Rounding could otherwise turn the pivot of a freely sliding group of balls negative.
  for (Index c = 0; c < size_; ++c) {
    values_[dense_ ? starts_[c] + c : starts_[c + 1] - 1] *= 1 + 1e-13;
  }
  if (work_ < kQuickWork) return factors_->factorise();

  // Eigen cannot be interrupted. So a long factorisation gets a thread that shares ownership of
  // the matrix, and that we can walk away from.
  std::packaged_task<bool()> task([factors = factors_] { return factors->factorise(); });
  std::future<bool> done = task.get_future();
  try {
    std::thread(std::move(task)).detach();
  } catch (const std::system_error&) {  // No thread is to be had.
    return factors_->factorise();
  }
  while (done.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
    if (stop.fired()) return false;
  }
  return done.get();
}

void NewtonSystem::solve(std::vector<double>& vector) const {
  Eigen::Map<Eigen::VectorXd> x(vector.data(), size_);
  if (dense_) {
    x = factors_->dense_factor.solve(x);
  } else {
    x = factors_->sparse_factor.solve(x);
  }
}

}  // namespace malfatti
