#include "malfatti/geometry/neighbours.hpp"

#include <array>
#include <stdexcept>

#include "malfatti/geometry/ball_index.hpp"

namespace malfatti {
namespace {

constexpr Index kScanLimit = 400;  // below this, trying all pairs beats building a tree
constexpr std::size_t kMostPairs = 100'000'000;

Link link(Index ball, Index other) {
  return {static_cast<std::int32_t>(ball), static_cast<std::int32_t>(other)};
}

template <class Dim>
MALFATTI_VECTORISED void scan_all_pairs(Dim n, const Balls& balls, std::vector<Link>& pairs) {
  const Index k = balls.size();
  const double* centers = balls.centers.data();
  const double* radii = balls.radii.data();
  std::array<double, kScanLimit> excess;
  std::array<Link, kScanLimit> found;
  for (Index i = 0; i < k; ++i) {
    for (Index j = i + 1; j < k; ++j) {
      const double reach = radii[i] + radii[j];
      excess[j] = squared_distance(n, centers + i * n, centers + j * n) - reach * reach;
    }
    Index count = 0;
    for (Index j = i + 1; j < k; ++j) {  // without a branch, which would be mispredicted
      found[count] = link(i, j);
      count += excess[j] <= 0 ? 1 : 0;
    }
    pairs.insert(pairs.end(), found.begin(), found.begin() + count);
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

void Neighbours::rebuild(const Walls& walls, const Balls& balls, double skin, double smallest) {
  reach_ = balls;
  skins_.resize(balls.size());
  for (Index i = 0; i < balls.size(); ++i) {
    skins_[i] = skin * std::max(balls.radii[i], smallest);
    reach_.radii[i] = std::max(balls.radii[i], 0.0) + skins_[i];
  }
  find_pairs(reach_, pairs_);
  walls_.clear();
  with_dimension(balls.dim, [&](auto n) {
    for (Index i = 0; i < balls.size(); ++i) {
      for (Index wall = 0; wall < walls.count(); ++wall) {
        if (walls.distance(n, wall, balls.center(i)) <= reach_.radii[i]) {
          walls_.push_back(link(i, wall));
        }
      }
    }
  });
}

}  // namespace malfatti
