#include "malfatti/search/hops/eras.hpp"

#include <utility>

#include "malfatti/search/settings.hpp"

namespace malfatti {

using namespace settings::eras;

const Balls* Eras::begin_walk(Random& random) {
  ++walks_;
  confined_ = all_.size() < kFewestOfAll || !random.chance(kAllErasChance);
  if (!confined_) return &all_.revisit();
  if (--walks_left_ < 0) {
    present_.clear();
    top_ = -kInfinity;
    walks_left_ = patience_ = random.log_uniform(
        {kIdleWalks.low, kIdleWalks.high + kIdleShare * static_cast<double>(walks_)});
  }
  const bool back = present_.size() >= kFewestOfPresent && random.chance(kRevisitChance);
  return back ? &present_.revisit() : nullptr;
}

void Eras::end_walk(const Balls& peak, double value, double same) {
  all_.offer(peak, value, same);
  if (!std::exchange(confined_, false)) return;
  present_.offer(peak, value, same);
  if (value < top_ + kLeastRise * problem_.ball_worth()) return;
  top_ = value;
  walks_left_ = patience_;
}

}  // namespace malfatti
