#include "malfatti/geometry/pairs.hpp"

#include <array>
#include <bit>
#include <stdexcept>

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/support/team.hpp"

namespace malfatti {
namespace {

constexpr Index kScanLimit = 2000;  // below this, trying all pairs beats building a tree
constexpr int kSieve = 32;
constexpr Index kNodesPerList = 512;

template <class Word>
constexpr auto single_bits() {
  std::array<Word, kSieve> bits{};
  for (unsigned j = 0; j < kSieve; ++j) bits[j] = 1U << j;
  return bits;
}

// As wide as the numbers compared, so that the loops vectorise.
constexpr auto kBits = single_bits<std::uint32_t>();
constexpr auto kWideBits = single_bits<std::uint64_t>();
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

// A tree's balls by rows: one for each coordinate, then the radii.
class Rows {
 public:
  explicit Rows(const Balls& balls)
      : length_(balls.size() + kLanes), entries_((balls.dim + 1) * length_) {
    for (Index i = 0; i < balls.size(); ++i) {
      for (int d = 0; d < balls.dim; ++d) entries_[d * length_ + i] = balls.center(i)[d];
      entries_[balls.dim * length_ + i] = balls.radii[i];
    }
  }

  // Bit j is set if ball `first + j` reaches a ball of this radius that is `arm(d, x)` away from x
  // along axis d.
  template <class Dim, class Arm>
  [[nodiscard]] std::uint64_t reaching(Dim n, Index first, double radius, Arm arm) const {
    const double* entries = entries_.data() + first;
    std::uint64_t near = 0;
#pragma GCC unroll 1
    for (int j = 0; j < kLanes; ++j) {
      double squared = 0;
      for (int d = 0; d < n; ++d) {
        const double length = arm(d, entries[d * length_ + j]);
        squared += length * length;
      }
      const double reach = radius + entries[n * length_ + j];
      near |= kWideBits[j] & (squared <= reach * std::abs(reach) ? ~0ULL : 0ULL);
    }
    return near;
  }

 private:
  static constexpr int kLanes = BallTree::kLeafSize;

  Index length_;
  Point entries_;
};

// Each ball nearby that reaches the leaf's box is tried against all of the leaf's balls at once.
template <class Dim>
MALFATTI_VECTORISED void join_leaf(Dim n, const BallTree& tree, const Rows& rows, Index at,
                                   const std::vector<const BallTree::Node*>& nearby,
                                   std::vector<Link>& pairs) {
  const BallTree::Node& leaf = tree.nodes()[at];
  const double* box = tree.box(at);
  const auto outside = [=](int d, double x) {
    const double below = box[d] - x;
    const double above = x - box[n + d];
    return ((below + std::abs(below)) + (above + std::abs(above))) / 2;
  };
  for (const BallTree::Node* other : nearby) {
    std::uint64_t close = rows.reaching(n, other->begin, leaf.largest_radius, outside);
    for (close &= kBits[other->end - other->begin] - 1; close != 0; close &= close - 1) {
      const Index slot = other->begin + std::countr_zero(close);
      const double* center = tree.slots().center(slot);
      std::uint64_t near = rows.reaching(n, leaf.begin, tree.slots().radii[slot],
                                         [=](int d, double x) { return x - center[d]; });
      for (near &= kBits[std::min(slot, leaf.end) - leaf.begin] - 1; near != 0; near &= near - 1) {
        const Index one = tree.indices()[slot];
        const Index two = tree.indices()[leaf.begin + std::countr_zero(near)];
        pairs.push_back(link(std::min(one, two), std::max(one, two)));
      }
    }
  }
}

// Two passes of a counting sort.
void merge_sorted(const std::vector<std::vector<Link>>& lists, Index balls,
                  std::vector<Link>& pairs) {
  std::vector<std::uint32_t> by_first(balls + 1);
  std::vector<std::uint32_t> by_second(balls + 1);
  for (const std::vector<Link>& list : lists) {
    for (const auto [i, j] : list) {
      ++by_first[i + 1];
      ++by_second[j + 1];
    }
  }
  std::partial_sum(by_first.begin(), by_first.end(), by_first.begin());
  std::partial_sum(by_second.begin(), by_second.end(), by_second.begin());
  std::vector<Link> halfway(by_first.back());
  for (const std::vector<Link>& list : lists) {
    for (const Link pair : list) halfway[by_second[pair.other]++] = pair;
  }
  pairs.resize(halfway.size());
  for (const Link pair : halfway) pairs[by_first[pair.ball]++] = pair;
}

template <class Dim>
void search_tree(Dim n, const Balls& balls, std::vector<Link>& pairs) {
  const BallTree tree(balls, 0, balls.size());
  const Rows rows(tree.slots());
  const auto nodes = std::ssize(tree.nodes());
  std::vector<std::vector<Link>> lists(nodes / kNodesPerList + 1);
  std::atomic<std::size_t> total = 0;
  const auto join_leaves = [&](Index first, Index count) {
    std::vector<Link> list;
    std::vector<const BallTree::Node*> nearby;
    for (Index at = first; at < first + count; ++at) {
      if (tree.nodes()[at].right != 0) continue;
      nearby.clear();
      tree.visit_later_leaves(n, at, [&](const BallTree::Node& node) { nearby.push_back(&node); });
      const std::size_t before = list.size();
      join_leaf(n, tree, rows, at, nearby, list);
      total += list.size() - before;
      if (total > kMostPairs)
        throw std::length_error("more than the limit of 100,000,000 pairs of balls are close");
    }
    lists[first / kNodesPerList] = std::move(list);
  };
  for_stretches(nodes, join_leaves, kNodesPerList);
  merge_sorted(lists, balls.size(), pairs);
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
