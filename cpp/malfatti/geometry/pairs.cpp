#include "malfatti/geometry/pairs.hpp"

#include <array>
#include <bit>
#include <stdexcept>

#include "malfatti/geometry/ball_index.hpp"

namespace malfatti {
namespace {

constexpr Index kScanLimit = 2000;  // below this, trying all pairs beats building a tree
constexpr int kSieve = 32;
constexpr auto kBits = [] {
  std::array<std::uint32_t, kSieve> bits{};
  for (unsigned j = 0; j < kSieve; ++j) bits[j] = 1U << j;
  return bits;
}();
constexpr std::size_t kMostPairs = 100'000'000;

// Bit j is set if the j-th of `others` reaches `own`.
template <class Dim>
std::uint32_t sift(Dim n, const float* own, const float* others, Index row) {
  std::array<float, kSieve> excess;
  for (int j = 0; j < kSieve; ++j) {
    const float reach = own[n * row] + others[n * row + j];
    excess[j] = reach * reach;
  }
  for (int d = 0; d < n; ++d) {
    for (int j = 0; j < kSieve; ++j) {
      const float arm = own[d * row] - others[d * row + j];
      excess[j] -= arm * arm;
    }
  }
  std::uint32_t near = 0;
  for (int j = 0; j < kSieve; ++j) near |= kBits[j] & (excess[j] >= 0 ? ~0U : 0U);
  return near;
}

// Sifts 32 pairs at a time in single precision, with room for its rounding, and then looks closely
// at the few that are left.
template <class Dim>
MALFATTI_VECTORISED void scan_all_pairs(Dim n, const Balls& balls, std::vector<Link>& pairs) {
  const Index k = balls.size();
  const Index row = k + kSieve;
  double extent = 1e-300;
  for (Index i = 0; i < k; ++i) {
    extent = std::max(extent, std::abs(balls.radii[i]));
    for (int d = 0; d < n; ++d) {
      extent = std::max(extent, std::abs(balls.centers[i * n + d] - balls.centers[d]));
    }
  }
  std::vector<float> table((n + 1) * row);  // a row for each coordinate, then the radii
  const double scale = 1 / extent;
  for (Index i = 0; i < k; ++i) {
    for (int d = 0; d < n; ++d) {
      table[d * row + i] =
          static_cast<float>((balls.centers[i * n + d] - balls.centers[d]) * scale);
    }
    table[n * row + i] = static_cast<float>(std::abs(balls.radii[i]) * scale + 1e-6 * n);
  }

  std::array<Link, kScanLimit + kSieve> found;
  for (Index i = 0; i < k; ++i) {
    Index count = 0;
    for (Index first = i + 1; first < k; first += kSieve) {
      std::uint32_t near = sift(n, table.data() + i, table.data() + first, row);
      if (k - first < kSieve) near &= kBits[k - first] - 1;
      for (; near != 0; near &= near - 1) {
        const Index j = first + std::countr_zero(near);
        const double reach = balls.radii[i] + balls.radii[j];
        found[count] = link(i, j);
        count += squared_distance(n, &balls.centers[i * n], &balls.centers[j * n]) <= reach * reach
                     ? 1
                     : 0;
      }
    }
    for (Index at = 0; at < count; ++at) pairs.push_back(found[at]);
  }
}

template <class Dim>
void search_tree(Dim n, const Balls& balls, std::vector<Link>& pairs) {
  const BallTree tree(balls, 0, balls.size());
  for (Index i = 0; i < balls.size(); ++i) {
    const auto first = static_cast<Index>(pairs.size());
    tree.visit(n, balls.center(i), balls.radii[i], [&](Index j, double /*gap*/) {
      if (j > i) pairs.push_back(link(i, j));
    });
    std::sort(pairs.begin() + first, pairs.end());
    if (pairs.size() > kMostPairs) {
      throw std::length_error("more than the limit of 100,000,000 pairs of balls are close");
    }
  }
}

}  // namespace

void find_pairs(const Balls& balls, std::vector<Link>& pairs) {
  pairs.clear();
  with_dimension(balls.dim, [&](auto n) {
    if (balls.size() <= kScanLimit) {
      scan_all_pairs(n, balls, pairs);
    } else {
      search_tree(n, balls, pairs);
    }
  });
}

}  // namespace malfatti
