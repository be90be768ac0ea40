// Basin hopping among the optima of soft balls.
#pragma once

#include <optional>

#include "malfatti/search/population/eras.hpp"
#include "malfatti/search/strategies/chain.hpp"
#include "malfatti/search/strategies/hard_hops.hpp"
#include "malfatti/search/strategies/hardener.hpp"
#include "malfatti/search/strategies/hopper.hpp"
#include "malfatti/search/strategies/tabu.hpp"

namespace malfatti {

// It makes one short walk after another. Each phase makes one trial and names the next phase:
//
//     open (many times) or resume  ->  hop (many times)  ->  conclude
//
// A promising walk concludes by resuming with stiffer balls, or by hopping hard.
class Walk : public Explorer {
 public:
  // The first walk begins at `start`, if there is one.
  Walk(Workspace& work, const Balls* start);

  void trial() override;

  [[nodiscard]] Optimum unfinished() const override { return hardener_.candidate(); }

 private:
  enum class Phase { kEnded, kOpening, kResuming, kHopping, kHoppingHard };

  Phase begin();
  Phase open();
  Phase resume();
  Phase hop();
  Phase conclude();
  Phase hop_hard();

  Phase screen(Balls start, Operator source);
  Hopper::Hop make_hop(const RelaxOptions& options, bool tempered);
  void record(std::optional<Optimum> found, Operator used, double needed);
  void learn_from(const std::optional<Solution>& hardened);

  Workspace& work_;
  Hopper hopper_;
  HardHops hard_hops_;
  Hardener hardener_;
  Eras eras_;
  Tabu tabu_;

  // Of the present walk.
  Phase phase_ = Phase::kEnded;
  double softness_ = 0;
  bool tempering_ = false;
  Index starts_left_ = 0;
  Chain chain_;
  Optimum current_;  // until it is resumed from, it has no merit
  Optimum peak_;
};

}  // namespace malfatti
