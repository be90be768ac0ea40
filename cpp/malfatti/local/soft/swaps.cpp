#include "malfatti/local/soft/swaps.hpp"

#include <utility>

namespace malfatti {
namespace {

// Ranks further apart carry a radius further, but are refused more often.
constexpr double kAcceptance = 0.4;  // the window follows this share of swaps
constexpr double kWindowChange = 1.02;
constexpr double kFirstWindow = 0.03;  // of the balls
constexpr double kHopeless = 12;       // temperatures: a larger rise is refused without a draw

}  // namespace

void Swapper::reset(const Balls& balls) {
  by_size_ = descending_order(balls.radii);
  listing_ = -1;
  if (window_ == 0) window_ = kFirstWindow * static_cast<double>(balls.size());
}

void Swapper::list_neighbours(const Springs& springs) {
  const Neighbours& near = springs.neighbours();
  const auto k = std::ssize(by_size_);
  listing_ = springs.listing();
  starts_.assign(k + 2, 0);
  for (const auto [i, j, image] : near.pairs()) {
    ++starts_[i + 2];
    ++starts_[j + 2];
  }
  const auto begins_run = [&](std::size_t at) {
    const Link here = near.walls()[at];
    return at == 0 || near.walls()[at - 1] != Link{here.ball, here.other - 1} ||
           !springs.walls().continues(here.other);
  };
  for (std::size_t at = 0; at < near.walls().size(); ++at)
    starts_[near.walls()[at].ball + 2] += begins_run(at) ? 1 : 0;
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  neighbours_.resize(starts_.back());
  const auto add = [&](Index ball, Index other) {
    neighbours_[starts_[ball + 1]].ball = static_cast<std::int32_t>(other);
    return static_cast<std::int32_t>(starts_[ball + 1]++);
  };
  pair_slots_.clear();
  wall_slots_.clear();
  for (const auto [i, j, image] : near.pairs()) pair_slots_.push_back({add(i, j), add(j, i)});
  for (std::size_t at = 0; at < near.walls().size(); ++at) {
    wall_slots_.push_back(begins_run(at) ? add(near.walls()[at].ball, k) : wall_slots_.back());
  }
}

// A run of edges counts as its nearest.
void Swapper::measure(const Springs& springs) {
  const Neighbours& near = springs.neighbours();
  const double per_unit = 1 / springs.unit();
  radii_.assign(balls_.size() + 1, 0);
  for (Index i = 0; i < balls_.size(); ++i)
    radii_[i] = static_cast<float>(balls_.radii[i] * per_unit);
  Point outward(balls_.dim);
  const Periods& periods = springs.walls().periods();
  Periods::Place place;
  with_dimension(balls_.dim, [&](auto n) {
    const double* centers = balls_.centers.data();
    for (std::size_t at = 0; at < pair_slots_.size(); ++at) {
      const auto [i, j, image] = near.pairs()[at];
      const double* other = periods.moved(centers + j * n, image, place);
      const float apart = std::sqrt(
          static_cast<float>(squared_distance(n, centers + i * n, other) * per_unit * per_unit));
      for (const std::int32_t slot : pair_slots_[at]) neighbours_[slot].distance = apart;
    }
    for (std::size_t at = 0; at < wall_slots_.size(); ++at) {
      const auto [i, wall] = near.walls()[at];
      const auto apart = static_cast<float>(
          springs.walls().touch(n, wall, centers + i * n, outward.data()).distance * per_unit);
      float& least = neighbours_[wall_slots_[at]].distance;
      least = at > 0 && wall_slots_[at - 1] == wall_slots_[at] ? std::min(least, apart) : apart;
    }
  });
}

// In energy, if one ball changes its radius.
float Swapper::rise(Index ball, float from, float to) const {
  float sum = 0;
  for (Index slot = starts_[ball]; slot < starts_[ball + 1]; ++slot) {
    const float room = neighbours_[slot].distance - radii_[neighbours_[slot].ball];
    // Twice the overlaps, without a branch.
    const float before = (from - room) + std::abs(from - room);
    const float after = (to - room) + std::abs(to - room);
    sum += (after - before) * (after + before);
  }
  return sum / 8;
}

void Swapper::sweep(Springs& springs, Floats& shifts, Floats& velocities, double temperature,
                    Random& random) {
  if (listing_ != springs.listing()) list_neighbours(springs);
  springs.shift(shifts, balls_);
  measure(springs);
  const Index k = balls_.size();
  Index accepted = 0;
  for (Index rank = 0; rank < k; ++rank) {
    const double draw = random.uniform() * window_;
    const Index other = rank + 1 + static_cast<Index>(draw);
    if (other >= k) continue;
    const Index i = by_size_[rank];
    const Index j = by_size_[other];
    const float larger = radii_[i];
    const float smaller = radii_[j];
    // Beyond its skin, a ball's neighbours are not all listed.
    if (larger - smaller > springs.skin(j)) continue;
    float change = rise(i, larger, smaller);
    radii_[i] = smaller;
    change += rise(j, smaller, larger);
    if (change > 0 && (change > kHopeless * temperature ||
                       random.uniform() > std::exp(static_cast<float>(-change / temperature)))) {
      radii_[i] = larger;
      continue;
    }
    radii_[j] = larger;
    springs.swap_radii(i, j, shifts, velocities);
    std::swap(by_size_[rank], by_size_[other]);
    ++accepted;
  }
  window_ *= accepted > kAcceptance * k ? kWindowChange : 1 / kWindowChange;
  window_ = std::clamp(window_, 1.5, std::max(k / 2.0, 1.5));
}

}  // namespace malfatti
