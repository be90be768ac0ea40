#include "malfatti/search/population/archive.hpp"

#include <utility>

#include "malfatti/geometry/ball_index.hpp"

namespace malfatti {
namespace {

constexpr Index kMostEntries = 24;
constexpr double kRankOffset = 2;      // visits fall as one over the rank plus this
constexpr double kGainsPerSame = 100;  // a smaller gain earns no new visits
constexpr double kBias = 1.5;          // the power of a uniform draw that gives the rank
// A ball has a counterpart if its centre lies this deep in a ball of the other packing. Packings
// are alike unless that share of the balls has none.
constexpr double kCounterpartDepth = 0.6;
constexpr double kLeastUnlikeness = 0.2;
constexpr Index kMostCompared = 500;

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

}  // namespace malfatti
