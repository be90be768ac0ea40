// Random balls of given ratios, grown until they jam.
//
// Soft balls settle under a pressure, which is then lowered in stages until their overlaps vanish.
// A descent has no time to form a crystal, and each stage begins close to where it ends.
#pragma once

#include "malfatti/dynamics/run.hpp"
#include "malfatti/local/soft/relax.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

// The balls are those of a Scatter. Each descent ends early if `enough` says so.
class Compression {
 public:
  Compression(const Problem& problem, Balls& balls, Random& random, Run& run,
              const Enough* enough = nullptr)
      : problem_(problem), balls_(balls), random_(random), run_(run), enough_(enough) {}

  // A short descent at the first pressure. Its forecast of the jammed size is good to about 0.5%.
  Relaxed press();

  // Cools the balls from a fluid to a glass, as slowly as the run asks. At a constant pressure that
  // is the same as compressing them, since for hard balls only the ratio of the two counts.
  void cool(const std::function<void(double)>& show);

  // Lowers the pressure, and lets the balls settle: only roughly, if they need not end jammed.
  Relaxed next_stage(bool roughly = false);

  [[nodiscard]] bool ended() const;
  [[nodiscard]] double softness() const;
  [[nodiscard]] double progress() const;

 private:
  [[nodiscard]] double lowered() const;
  Relaxed descend(RelaxOptions options, double share_of_time);

  const Problem& problem_;
  Balls& balls_;
  Random& random_;
  Run& run_;
  const Enough* enough_;
  int stages_ = 0;  // that have begun
};

}  // namespace malfatti
