#include "malfatti/geometry/pairs.hpp"

#include <array>
#include <bit>
#include <span>
#include <stdexcept>
#include <tuple>

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/geometry/cell_list.hpp"
#include "malfatti/support/team.hpp"

namespace malfatti {
namespace {

constexpr Index kScanLimit = 2000;        // below this, scanning beats building a tree
constexpr Index kPeriodicScanLimit = 30;  // a scan does not see through the faces, and cells do
// Slabs pay where each ball reaches only a small share of them.
constexpr Index kFewestSliced = 100;  // balls for each dimension
constexpr int kMostSlicedDimensions = 3;
constexpr Index kBallsPerSlab = 4;
constexpr int kSieve = 32;
constexpr Index kNodesPerList = 512;
constexpr Index kBallsPerList = 2048;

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

Pair ordered_pair(Index i, Index j, Image image_of_j = 0) {
  return {static_cast<std::int32_t>(std::min(i, j)), static_cast<std::int32_t>(std::max(i, j)),
          i <= j ? image_of_j : -image_of_j};
}

void check_count(std::size_t pairs) {
  if (pairs > kMostPairs)
    throw std::length_error("more than the limit of 100,000,000 pairs of balls are close");
}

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

// Two passes of a counting sort. `pairs` may be one of the lists.
void merge_sorted(std::span<const std::vector<Pair>> lists, Index balls, std::vector<Pair>& pairs) {
  std::vector<std::uint32_t> by_first(balls + 1);
  std::vector<std::uint32_t> by_second(balls + 1);
  for (const std::vector<Pair>& list : lists) {
    for (const auto [i, j, image] : list) {
      ++by_first[i + 1];
      ++by_second[j + 1];
    }
  }
  std::partial_sum(by_first.begin(), by_first.end(), by_first.begin());
  std::partial_sum(by_second.begin(), by_second.end(), by_second.begin());
  std::vector<Pair> halfway(by_first.back());
  for (const std::vector<Pair>& list : lists) {
    for (const Pair pair : list) halfway[by_second[pair.other]++] = pair;
  }
  pairs.resize(halfway.size());
  for (const Pair pair : halfway) pairs[by_first[pair.ball]++] = pair;
}

// The balls in single precision, with room for its rounding, and sorted into slabs across the
// longest axis.
struct Slabs {
  template <class Dim>
  Slabs(Dim n, const Balls& balls, Index count)
      : row(balls.size() + kSieve), table((n + 1) * row), indices(balls.size()), ends(count + 1) {
    const Index k = balls.size();
    Point low(n, kInfinity);
    double extent = 1e-300;
    for (int d = 0; d < n; ++d) {
      double high = -kInfinity;
      for (Index i = 0; i < k; ++i) {
        low[d] = std::min(low[d], balls.centers[i * n + d]);
        high = std::max(high, balls.centers[i * n + d]);
      }
      if (high - low[d] > extent) std::tie(axis, extent) = std::pair(d, high - low[d]);
    }
    double largest = 0;
    for (const double radius : balls.radii) largest = std::max(largest, std::abs(radius));
    const double scale = 1 / std::max(extent, largest);
    const auto place = [&](Index i, int d) {
      return static_cast<float>((balls.centers[i * n + d] - low[d]) * scale);
    };
    const auto padded = [&](double radius) {
      return static_cast<float>(std::abs(radius) * scale + 1e-6 * n);
    };
    largest_radius = padded(largest);
    for (Index i = 0; i < k; ++i) ++ends[slab_of(place(i, axis)) + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    for (Index i = 0; i < k; ++i) {
      const Index slot = ends[slab_of(place(i, axis))]++;
      indices[slot] = i;
      for (int d = 0; d < n; ++d) table[d * row + slot] = place(i, d);
      table[n * row + slot] = padded(balls.radii[i]);
    }
  }

  // The order of the arguments sends NaN to the last slab.
  [[nodiscard]] Index slab_of(float place) const {
    const auto last = static_cast<float>(ends.size() - 2);
    return static_cast<Index>(std::min(last, place * last));
  }

  Index row;
  std::vector<float> table;    // a row for each coordinate, then the radii
  std::vector<Index> indices;  // of the ball in each slot
  std::vector<Index> ends;     // of each slab's slots
  int axis = 0;
  float largest_radius = 0;
};

// Sifts the later slots within reach, 32 at a time, and then looks closely at the few that are
// left.
template <class Dim>
MALFATTI_VECTORISED void scan_slabs(Dim n, const Balls& balls, const Slabs& slabs,
                                    std::vector<Pair>& pairs) {
  std::array<Link, kScanLimit + kSieve> found;
  for (Index slot = 0; slot < balls.size(); ++slot) {
    const float* own = &slabs.table[slot];
    const Index i = slabs.indices[slot];
    const Index end = slabs.ends[slabs.slab_of(own[slabs.axis * slabs.row] + own[n * slabs.row] +
                                               slabs.largest_radius)];
    Index count = 0;
    for (Index first = slot + 1; first < end; first += kSieve) {
      std::uint32_t near = sift(n, own, &slabs.table[first], slabs.row);
      if (end - first < kSieve) near &= kBits[end - first] - 1;
      for (; near != 0; near &= near - 1) {
        const Index j = slabs.indices[first + std::countr_zero(near)];
        const double reach = balls.radii[i] + balls.radii[j];
        found[count] = link(std::min(i, j), std::max(i, j));
        count += squared_distance(n, &balls.centers[i * n], &balls.centers[j * n]) <= reach * reach
                     ? 1
                     : 0;
      }
    }
    for (Index at = 0; at < count; ++at) pairs.push_back({found[at].ball, found[at].other});
  }
}

// With a single slab the pairs come out sorted.
template <class Dim>
void scan(Dim n, const Balls& balls, std::vector<Pair>& pairs) {
  const bool sliced = n <= kMostSlicedDimensions && balls.size() >= kFewestSliced * n;
  scan_slabs(n, balls, Slabs(n, balls, sliced ? balls.size() / kBallsPerSlab : 1), pairs);
  if (sliced) merge_sorted({&pairs, 1}, balls.size(), pairs);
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
                                   std::vector<Pair>& pairs) {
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
        pairs.push_back(ordered_pair(one, two));
      }
    }
  }
}

template <class Dim>
void search_tree(Dim n, const Balls& balls, std::vector<Pair>& pairs) {
  const BallTree tree(balls, 0, balls.size());
  const Rows rows(tree.slots());
  const auto nodes = std::ssize(tree.nodes());
  std::vector<std::vector<Pair>> lists(nodes / kNodesPerList + 1);
  std::atomic<std::size_t> total = 0;
  const auto join_leaves = [&](Index first, Index count) {
    std::vector<Pair> list;
    std::vector<const BallTree::Node*> nearby;
    for (Index at = first; at < first + count; ++at) {
      if (tree.nodes()[at].right != 0) continue;
      nearby.clear();
      tree.visit_later_leaves(n, at, [&](const BallTree::Node& node) { nearby.push_back(&node); });
      const std::size_t before = list.size();
      join_leaf(n, tree, rows, at, nearby, list);
      total += list.size() - before;
      check_count(total);
    }
    lists[first / kNodesPerList] = std::move(list);
  };
  for_stretches(nodes, join_leaves, kNodesPerList);
  merge_sorted(lists, balls.size(), pairs);
}

// The pairs that reach through the faces of the cell, which holds the centres. Each image of a ball
// near a face asks a tree of those balls. Of two opposite images, one finds all that both would.
template <class Dim>
std::vector<Pair> pairs_across_faces(Dim n, const Balls& balls, const Periods& periods) {
  double largest = 0;
  for (const double radius : balls.radii) largest = std::max(largest, radius);
  const double slack = periods.rounding();
  std::vector<Index> near;
  for (Index i = 0; i < balls.size(); ++i) {
    if (periods.near_face(balls.center(i), balls.radii[i] + largest + slack)) near.push_back(i);
  }
  if (near.empty()) return {};
  const BallTree tree(balls.select(near), 0, std::ssize(near));
  std::vector<std::vector<Pair>> lists(tree.size() / kBallsPerList + 1);
  std::atomic<std::size_t> total = 0;
  const auto ask = [&](Index first, Index count) {
    std::vector<Pair>& list = lists[first / kBallsPerList];
    for (Index slot = first; slot < first + count; ++slot) {
      const Index j = near[tree.indices()[slot]];
      const double range = balls.radii[j] + slack;
      const std::size_t before = list.size();
      periods.visit_images(balls.center(j), range + largest, periods.furthest_image(),
                           [&](Image image, const double* x) {
                             if (image < 0) return;
                             tree.visit(n, x, range, [&](Index at, double /*gap*/) {
                               list.push_back(ordered_pair(near[at], j, image));
                             });
                           });
      check_count(total += list.size() - before);
    }
    std::sort(list.begin(), list.end());
  };
  for_stretches(tree.size(), ask, kBallsPerList);
  if (lists.size() == 1) return std::move(lists[0]);
  std::vector<Pair> pairs;
  merge_sorted(lists, balls.size(), pairs);
  if (!std::is_sorted(pairs.begin(), pairs.end())) std::sort(pairs.begin(), pairs.end());
  return pairs;
}

// For centres in the cell.
void find_wrapped_pairs(const Balls& balls, const Periods& periods, std::vector<Pair>& pairs) {
  const Index most_scanned = periods.any() ? kPeriodicScanLimit : kScanLimit;
  if (balls.size() > most_scanned && find_pairs_in_cells(balls, periods, pairs)) return;
  pairs.clear();
  with_dimension(balls.dim, [&](auto n) {
    if (balls.size() <= kScanLimit) {
      scan(n, balls, pairs);
    } else {
      search_tree(n, balls, pairs);
    }
    if (!periods.any()) return;
    const std::vector<Pair> across = pairs_across_faces(n, balls, periods);
    const auto middle = pairs.insert(pairs.end(), across.begin(), across.end());
    std::inplace_merge(pairs.begin(), middle, pairs.end());
  });
}

}  // namespace

void find_pairs(const Balls& balls, const Periods& periods, std::vector<Pair>& pairs) {
  if (!periods.any()) return find_wrapped_pairs(balls, periods, pairs);
  Balls inside = balls;
  std::vector<Image> turns(balls.size());
  for (Index i = 0; i < balls.size(); ++i) turns[i] = periods.wrap(inside.center(i));
  find_wrapped_pairs(inside, periods, pairs);
  if (inside.centers == balls.centers) return;
  for (Pair& pair : pairs)
    pair.image =
        static_cast<Image>(std::int64_t{pair.image} + turns[pair.other] - turns[pair.ball]);
}

std::vector<Link> links_of(const std::vector<Pair>& pairs) {
  std::vector<Link> links;
  links.reserve(pairs.size());
  for (const auto [i, j, image] : pairs) {
    if (i != j && (links.empty() || links.back() != Link{i, j})) links.push_back({i, j});
  }
  return links;
}

}  // namespace malfatti
