#include "malfatti/local/hard/newton_system.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>
#include <optional>

#include "malfatti/local/hard/cholesky/dissection.hpp"
#include "malfatti/local/hard/cholesky/panel_cholesky.hpp"

namespace malfatti {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

constexpr double kDenseSpeedUp = 3;      // for each multiplication, over the sparse code
constexpr Index kLargestUnordered = 40;  // unknowns
// Below these, to look for something better would cost more than it could save.
constexpr double kLeastWorkForPanels = 1e5;
constexpr double kLeastWorkPerBallToDissect = 3e3;

// Ordering the graph of the balls is much cheaper than ordering that of the unknowns.
std::vector<int> minimum_degree_order(Index balls, const std::vector<Link>& pairs) {
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(balls + pairs.size());
  for (int i = 0; i < balls; ++i) entries.emplace_back(i, i, 1.0);
  for (const auto [i, j] : pairs) entries.emplace_back(i, j, 1.0);
  Sparse graph(balls, balls);
  graph.setFromTriplets(entries.begin(), entries.end());
  Eigen::AMDOrdering<int>::PermutationType order;
  Eigen::AMDOrdering<int>()(graph.selfadjointView<Eigen::Upper>(), order);
  return {order.indices().begin(), order.indices().end()};
}

}  // namespace

struct NewtonSystem::Factors {
  std::vector<double> values;
  Eigen::LLT<Eigen::MatrixXd, Eigen::Upper> dense;
  Sparse sparse;
  Eigen::SimplicialLDLT<Sparse, Eigen::Upper, Eigen::NaturalOrdering<int>> by_columns;
  std::optional<PanelCholesky> by_panels;
};

NewtonSystem::NewtonSystem(const Balls& balls, int block, bool bordered,
                           const std::vector<Link>& pairs, const Stop& stop)
    : block_(block), size_(balls.size() * block + (bordered ? 1 : 0)), places_(balls.size()) {
  std::iota(places_.begin(), places_.end(), 0);
  work_ = std::pow(static_cast<double>(size_), 3) / 6 / kDenseSpeedUp;
  if (size_ > kLargestUnordered) choose_method(balls, pairs, stop);
  for (const auto [i, j] : pairs) {
    pair_places_.push_back({std::max(places_[i], places_[j]), std::min(places_[i], places_[j])});
  }
}

NewtonSystem::~NewtonSystem() = default;

void NewtonSystem::choose_method(const Balls& balls, const std::vector<Link>& pairs,
                                 const Stop& stop) {
  const auto consider = [&](Method method, double work, const Elimination& elimination) {
    if (work >= work_) return;
    method_ = method;
    work_ = work;
    places_ = elimination.places();
    if (method == Method::kByPanels) elimination_ = std::make_unique<Elimination>(elimination);
  };
  const BallGraph graph(balls.size(), pairs);
  Elimination by_degree(graph, minimum_degree_order(balls.size(), pairs), block_);
  consider(Method::kByColumns, by_degree.work_by_columns(), by_degree);
  if (work_ < kLeastWorkForPanels) return;
  by_degree.form_panels();
  consider(Method::kByPanels, by_degree.work_by_panels(), by_degree);
  if (work_ < kLeastWorkPerBallToDissect * balls.size()) return;
  const std::vector<int> order = dissection_order(graph, balls, stop);
  if (stop.fired()) return;
  Elimination dissected(graph, order, block_);
  dissected.form_panels();
  consider(Method::kByPanels, dissected.work_by_panels(), dissected);
}

void NewtonSystem::lay_out(const DenseKernels& kernels) {
  factors_ = std::make_unique<Factors>();
  const auto balls = static_cast<int>(places_.size());
  if (method_ == Method::kDense) {
    own_slots_ = places_;
    for (const Link& pair : pair_places_) pair_slots_.push_back(pair.other);
    for (Index c = 0; c <= size_; ++c) starts_.push_back(static_cast<int>(c * size_));
    factors_->values.resize(starts_.back());
    values_ = factors_->values.data();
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
  factors_->values.resize(rows.size());
  values_ = factors_->values.data();
  if (method_ == Method::kByPanels) {
    factors_->by_panels.emplace(*elimination_, above, block_, size_ > balls * block_, kernels);
    return;
  }
  factors_->sparse =
      Eigen::Map<const Sparse>(size_, size_, starts_.back(), starts_.data(), rows.data(), values_);
  factors_->by_columns.analyzePattern(factors_->sparse);
  values_ = factors_->sparse.valuePtr();
}

void NewtonSystem::clear() {
  if (!factors_) lay_out(*dense_kernels().front());
  std::fill_n(values_, starts_.back(), 0.0);
}

bool NewtonSystem::factorise(const Stop& stop) {
  // Rounding could otherwise turn the pivot of a freely sliding group of balls negative.
  for (Index c = 0; c < size_; ++c) {
    values_[method_ == Method::kDense ? starts_[c] + c : starts_[c + 1] - 1] *= 1 + 1e-13;
  }
  Factors& factors = *factors_;
  if (factors.by_panels) return factors.by_panels->factorise(values_, starts_.data(), stop);
  if (method_ == Method::kDense) {
    return factors.dense.compute(Eigen::MatrixXd::Map(values_, size_, size_)).info() ==
           Eigen::Success;
  }
  factors.by_columns.factorize(factors.sparse);
  return factors.by_columns.info() == Eigen::Success && factors.by_columns.vectorD().minCoeff() > 0;
}

void NewtonSystem::solve(std::vector<double>& vector) {
  Eigen::Map<Eigen::VectorXd> x(vector.data(), size_);
  if (factors_->by_panels) {
    factors_->by_panels->solve(vector.data());
  } else if (method_ == Method::kDense) {
    x = factors_->dense.solve(x);
  } else {
    x = factors_->by_columns.solve(x);
  }
}

}  // namespace malfatti
