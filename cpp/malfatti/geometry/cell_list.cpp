#include "malfatti/geometry/cell_list.hpp"

#include <array>
#include <bit>

#include "malfatti/support/team.hpp"

namespace malfatti {
namespace {

constexpr double kMostCellsPerBall = 2;
constexpr double kMostCompany = 12;  // the balls in a typical ball's cell
constexpr Index kBallsPerPart = 4096;
constexpr int kSifted = 12;  // balls at once, which is mostly all in three cells
constexpr std::array<std::uint64_t, kSifted> kBit{1,  2,   4,   8,   16,   32,
                                                  64, 128, 256, 512, 1024, 2048};

template <int n>
class CellList {
 public:
  CellList(const Balls& balls, const Periods& periods) : balls_(balls), periods_(periods) {}

  // Each returns whether a grid suits the balls.
  bool choose_cells() {
    const auto k = static_cast<double>(balls_.size());
    double width = 0;
    for (const double radius : balls_.radii) width = std::max(width, 2 * radius);
    std::array<double, n> extent{};
    for (int d = 0; d < n; ++d) {
      double high = -kInfinity;
      low_[d] = kInfinity;
      for (Index i = 0; i < balls_.size(); ++i) {
        const double x = balls_.centers[i * n + d];
        if (!std::isfinite(x)) return false;
        low_[d] = std::min(low_[d], x);
        high = std::max(high, x);
      }
      if (periods_.wraps(d)) low_[d] = periods_.lower(d);
      extent[d] = periods_.wraps(d) ? periods_.side(d) : high - low_[d];
      if (periods_.wraps(d) && extent[d] < 2 * width) return false;
    }
    // Squares must keep their digits, and rounding must not part two balls by a whole cell.
    if (!(width > 1e-100 && width < 1e100 && std::ranges::max(extent) < 1e100)) return false;
    for (width = width * (1 + 1e-6) + periods_.rounding();; width *= 1.25) {
      double cells = 1;
      for (int d = 0; d < n; ++d) cells *= std::max(std::floor(extent[d] / width), 1.0);
      if (cells <= kMostCellsPerBall * k) break;
    }
    for (int d = 0; d < n; ++d) {
      counts_[d] = std::max(static_cast<int>(extent[d] / width), 1);
      per_length_[d] = counts_[d] / std::max(extent[d], width);
    }
    return true;
  }

  bool sort_balls() {
    const Index k = balls_.size();
    std::vector<int> cells(k);
    starts_.assign(std::reduce(counts_.begin(), counts_.end(), 1, std::multiplies()) + 2, 0);
    double company = 0;
    for (Index i = 0; i < k; ++i) {
      for (int d = n - 1; d >= 0; --d) cells[i] = cells[i] * counts_[d] + cell_of(i, d);
      company += 2.0 * starts_[cells[i] + 2]++;
    }
    if (company > kMostCompany * static_cast<double>(k)) return false;
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    indices_.resize(k + kSifted);
    for (Point& row : rows_) row.resize(k + kSifted);
    for (Index i = 0; i < k; ++i) {
      const int slot = starts_[cells[i] + 1]++;
      indices_[slot] = i;
      for (int d = 0; d < n; ++d) rows_[d][slot] = balls_.centers[i * n + d];
      rows_[n][slot] = balls_.radii[i];
    }
    return true;
  }

  // Appends its pairs with later balls.
  void add_pairs_of(Index i, std::vector<Pair>& pairs) const {
    std::array<int, n> own{};
    for (int d = 0; d < n; ++d) own[d] = cell_of(i, d);
    const auto before = std::ssize(pairs);
    Query query{i};
    for (int d = 0; d < n; ++d) query.x[d] = balls_.centers[i * n + d];
    sift_around<n - 1>(own, 0, query, pairs);
    std::sort(pairs.begin() + before, pairs.end());
  }

 private:
  // A ball, moved the opposite way to the image that it looks for.
  struct Query {
    Index ball;
    Image image = 0;
    std::array<double, n> x{};
  };

  [[nodiscard]] int cell_of(Index i, int d) const {
    const auto cell = static_cast<int>((balls_.centers[i * n + d] - low_[d]) * per_length_[d]);
    return std::min(cell, counts_[d] - 1);
  }

  // The three cells along axis d, and for each of them those along the earlier axes.
  template <int d>
  void sift_around(const std::array<int, n>& own, int row, const Query& query,
                   std::vector<Pair>& pairs) const {
    const auto sift_cells = [&](int first, int last, const Query& moved) {
      if constexpr (d == 0) {
        sift(starts_[row * counts_[0] + first], starts_[row * counts_[0] + last + 1], moved, pairs);
      } else {
        for (int cell = first; cell <= last; ++cell)
          sift_around<d - 1>(own, row * counts_[d] + cell, moved, pairs);
      }
    };
    const int last = counts_[d] - 1;
    sift_cells(std::max(own[d] - 1, 0), std::min(own[d] + 1, last), query);
    if ((own[d] > 0 && own[d] < last) || !periods_.wraps(d)) return;
    for (const int sides : {-1, 1}) {
      if (own[d] != (sides < 0 ? 0 : last)) continue;
      Query moved = query;
      moved.image += periods_.image_along(d, sides);
      moved.x[d] -= sides * periods_.side(d);
      sift_cells(last - own[d], last - own[d], moved);
    }
  }

  void sift(Index first, Index end, const Query& query, std::vector<Pair>& pairs) const {
    const double radius = balls_.radii[query.ball] + (query.image == 0 ? 0 : periods_.rounding());
    const std::array<double, n> x = query.x;
    for (; first < end; first += kSifted) {
      std::uint64_t near = 0;
#pragma GCC unroll 1
      for (Index j = 0; j < kSifted; ++j) {
        double squared = 0;
        for (int d = 0; d < n; ++d)
          squared += (rows_[d][first + j] - x[d]) * (rows_[d][first + j] - x[d]);
        const double reach = radius + rows_[n][first + j];
        near |= kBit[j] & (squared <= reach * std::abs(reach) ? ~0ULL : 0ULL) &
                (indices_[first + j] > query.ball ? ~0ULL : 0ULL);
      }
      for (near &= (1ULL << std::min<std::uint64_t>(end - first, kSifted)) - 1; near != 0;
           near &= near - 1) {
        const Link both = link(query.ball, indices_[first + std::countr_zero(near)]);
        pairs.push_back({both.ball, both.other, query.image});
      }
    }
  }

  const Balls& balls_;
  const Periods& periods_;
  std::array<double, n> low_{};
  std::array<double, n> per_length_{};
  std::array<int, n> counts_{};
  std::vector<int> starts_;        // of each cell's slots
  std::vector<Index> indices_;     // of the ball in each slot
  std::array<Point, n + 1> rows_;  // its coordinates, and then its radius
};

template <int n>
MALFATTI_VECTORISED void add_pairs(const CellList<n>& cells, Index first, Index count,
                                   std::vector<Pair>& pairs) {
  for (Index i = first; i < first + count; ++i) cells.add_pairs_of(i, pairs);
}

template <int n>
bool find_in_cells(const Balls& balls, const Periods& periods, std::vector<Pair>& pairs) {
  CellList<n> cells(balls, periods);
  if (!cells.choose_cells() || !cells.sort_balls()) return false;
  std::vector<std::vector<Pair>> lists(balls.size() / kBallsPerPart + 1);
  for_stretches(
      balls.size(),
      [&](Index first, Index count) {
        add_pairs(cells, first, count, lists[first / kBallsPerPart]);
      },
      kBallsPerPart);
  pairs.clear();
  for (const std::vector<Pair>& list : lists) pairs.insert(pairs.end(), list.begin(), list.end());
  return true;
}

}  // namespace

bool find_pairs_in_cells(const Balls& balls, const Periods& periods, std::vector<Pair>& pairs) {
  if (balls.dim == 2) return find_in_cells<2>(balls, periods, pairs);
  return balls.dim == 3 && find_in_cells<3>(balls, periods, pairs);
}

}  // namespace malfatti
