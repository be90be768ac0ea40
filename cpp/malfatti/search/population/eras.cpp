#include "malfatti/search/population/eras.hpp"

namespace malfatti {
namespace {

constexpr double kAllErasChance = 0.15;
constexpr double kRestartChance = 0.4;  // within an era
constexpr Index kFewestPeaks = 4;       // before any is restarted from
// An era ends after so many walks without a rise. The upper end grows by a share of all walks.
constexpr Range kIdleWalks{4, 10};
constexpr double kIdleShare = 0.03;
constexpr double kLeastRise = 0.01;

}  // namespace

const Balls* Eras::begin_walk(Random& random) {
  ++walks_;
  in_era_ = all_.size() < 2 * kFewestPeaks || !random.chance(kAllErasChance);
  if (!in_era_) return &all_.revisit();
  if (--walks_left_ < 0) {
    present_.clear();
    top_ = -kInfinity;
    walks_left_ = patience_ = random.log_uniform(
        {kIdleWalks.low, kIdleWalks.high + kIdleShare * static_cast<double>(walks_)});
  }
  const bool restart = present_.size() >= kFewestPeaks && random.chance(kRestartChance);
  return restart ? &present_.revisit() : nullptr;
}

void Eras::end_walk(const Balls& peak, double value, double same) {
  all_.offer(peak, value, same);
  if (!in_era_) return;
  present_.offer(peak, value, same);
  if (value < top_ + kLeastRise * problem_.ball_worth()) return;
  top_ = value;
  walks_left_ = patience_;
}

}  // namespace malfatti
