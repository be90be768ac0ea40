#include "malfatti/search/hops/archive.hpp"

#include <utility>

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/search/hops/moves.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/starts.hpp"

namespace malfatti {

using namespace settings::archive;

namespace {

// Whether most balls have a counterpart in the other packing, once they are moved.
bool resembles(const Balls& balls, const Isometry& isometry, const BallIndex& other) {
  const Index every = 1 + balls.size() / kMostCompared;
  double strangers_left = kLeastUnlikeness * balls.size() / every;
  Point x(balls.dim);
  for (Index i = 0; i < balls.size() && strangers_left > 0; i += every) {
    isometry.apply(balls.center(i), x.data());
    strangers_left -= other.clearance(x.data(), 0) > -kCounterpartDepth * balls.radii[i] ? 1 : 0;
  }
  return strangers_left > 0;
}

}  // namespace

void Archive::offer(const Balls& balls, double value, double same) {
  const BallIndex index(balls);
  std::vector<Entry> kept{{balls, value}};
  for (const Entry& entry : entries_) {
    const bool like =
        std::abs(entry.value - value) < same ||
        std::any_of(
            symmetries_.begin(), symmetries_.end(),
            [&](const Isometry& isometry) { return resembles(entry.balls, isometry, index); });
    if (like && entry.value >= value) return;
    if (!like) kept.push_back(entry);
    if (like && entry.value > value - kGainsPerSame * same) kept[0].visits = entry.visits;
  }
  std::stable_sort(kept.begin(), kept.end(),
                   [](const Entry& a, const Entry& b) { return a.value > b.value; });
  if (std::ssize(kept) > kMostEntries) kept.pop_back();
  entries_ = std::move(kept);
}

const Balls& Archive::draw(Random& random) const {
  return entries_[static_cast<Index>(std::pow(random.uniform(), kBias) * size())].balls;
}

// Each gets a share of the visits that falls with its rank. A packing that has just gained has had
// none.
const Balls& Archive::revisit() {
  const auto served = [&](const Entry& entry) {
    return (entry.visits + 1) * (static_cast<double>(&entry - entries_.data()) + kRankOffset);
  };
  Entry& neediest =
      *std::min_element(entries_.begin(), entries_.end(),
                        [&](const Entry& a, const Entry& b) { return served(a) < served(b); });
  ++neediest.visits;
  return neediest.balls;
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
    if (random.chance(kAlongWallChance))
      problem.walls->touch(n, problem.walls->nearest(middle).wall, middle, direction.data());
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
  return recounted(problem, std::move(child), random);
}

Balls recounted(const Problem& problem, Balls balls, Random& random) {
  while (balls.size() > problem.size()) {
    const std::vector<Index> order = descending_order(stresses(problem, balls));
    // Both balls of a clash are stressed, and only one need go. So many go only where far more
    // must.
    const Index leaving = 1 + (balls.size() - problem.size()) / kSurplusPerLeaver;
    std::vector<Index> kept(order.begin() + leaving, order.end());
    std::sort(kept.begin(), kept.end());
    balls = balls.select(kept);
  }
  return resized_start(problem, std::move(balls), random);
}

}  // namespace malfatti
