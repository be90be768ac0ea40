#include "malfatti/search/hops/archive.hpp"

#include <utility>

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/search/hops/moves.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/starts.hpp"

namespace malfatti {

using namespace settings::archive;

namespace {

// The share of the balls that have no counterpart in the other packing.
double unlikeness(const Balls& balls, const BallIndex& other) {
  Index strangers = 0;
  for (Index i = 0; i < balls.size(); ++i) {
    strangers += other.clearance(balls.center(i), 0) > -kCounterpartDepth * balls.radii[i] ? 1 : 0;
  }
  return static_cast<double>(strangers) / static_cast<double>(balls.size());
}

}  // namespace

void Archive::offer(const Balls& balls, double value, double same) {
  const BallIndex index(balls);
  std::vector<Entry> kept{{balls, value}};
  for (const Entry& entry : entries_) {
    const bool like =
        std::abs(entry.value - value) < same || unlikeness(entry.balls, index) < kLeastUnlikeness;
    if (like && entry.value >= value) return;
    if (!like) kept.push_back(entry);
  }
  std::stable_sort(kept.begin(), kept.end(),
                   [](const Entry& a, const Entry& b) { return a.value > b.value; });
  if (std::ssize(kept) > kMostEntries) kept.pop_back();
  entries_ = std::move(kept);
}

const Balls& Archive::draw(Random& random) const {
  return entries_[static_cast<Index>(std::pow(random.uniform(), kBias) * size())].balls;
}

Balls graft(const Problem& problem, const Balls& balls, const Balls& donor, Random& random) {
  const int n = balls.dim;
  const Index k = balls.size();
  Balls child(n);
  for (int attempt = 0; attempt < kCutAttempts; ++attempt) {
    // The region is a ball around a centre, or else a half-space.
    const double* middle = balls.center(random.below(k));
    Point direction(n);
    const bool flat = random.chance(kHalfSpaceChance);
    for (double& entry : direction) entry = random.normal();
    const auto depth = [&](const double* x) {
      return flat ? dot(n, direction.data(), x) : squared_distance(n, middle, x);
    };
    std::vector<double> depths(k);
    for (Index i = 0; i < k; ++i) depths[i] = depth(balls.center(i));
    const auto rank = static_cast<Index>(random.uniform(kGraftShare) * k);
    std::nth_element(depths.begin(), depths.begin() + rank, depths.end());
    child = Balls(n);
    for (Index i = 0; i < k; ++i) {
      if (depth(balls.center(i)) >= depths[rank]) child.add(balls.center(i), balls.radii[i]);
      if (depth(donor.center(i)) < depths[rank]) child.add(donor.center(i), donor.radii[i]);
    }
    if (child.size() == k) break;
  }
  // Where there are too many, those that overlap most along the seam leave.
  while (child.size() > k) {
    const std::vector<double> loads = stresses(problem, child);
    std::vector<Index> kept(child.size());
    std::iota(kept.begin(), kept.end(), 0);
    kept.erase(kept.begin() + (std::max_element(loads.begin(), loads.end()) - loads.begin()));
    child = child.select(kept);
  }
  return resized_start(problem, std::move(child), random);
}

}  // namespace malfatti
