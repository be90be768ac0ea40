// Basin hopping among the optima of soft balls.
#pragma once

#include <optional>
#include <unordered_set>

#include "malfatti/search/hops/eras.hpp"
#include "malfatti/search/hops/explorer.hpp"
#include "malfatti/search/hops/grafts.hpp"
#include "malfatti/search/hops/hard_hops.hpp"
#include "malfatti/search/hops/hardener.hpp"
#include "malfatti/search/hops/hopper.hpp"
#include "malfatti/search/hops/jams.hpp"
#include "malfatti/search/hops/opening.hpp"
#include "malfatti/search/hops/swap_hops.hpp"
#include "malfatti/search/starts/cooling.hpp"

namespace malfatti {

// A walk begins at the best of a few starts, at a slowly cooled one, or where an earlier walk
// ended. It then hops, and accepts what loses less than a threshold. When it stops improving it
// goes on with stiffer or hard balls, and after that it begins anew.
class Walk : public Explorer {
 public:
  // The first walk begins at `start`, if there is one.
  Walk(const Problem& problem, const Group& symmetries, OperatorSet operators, const Stop& stop,
       const Balls* start);

  void try_once(Incumbent& best, Random& random) override;

  [[nodiscard]] Contender contender() const override { return hardener_.contender(); }

 private:
  void advance(Incumbent& best, Random& random);
  void begin(const Solution& best, Random& random);
  const Balls* to_reheat(const Solution& best, Random& random);
  [[nodiscard]] bool only_cooling() const;
  void draw_settings(Random& random);
  void draw_patience(Range hops, Random& random);
  [[nodiscard]] double tempering_chance() const;
  [[nodiscard]] bool may_hop_hard(const Solution& best) const;
  bool leave_jam(Incumbent& best);
  std::optional<Optimum> archive_peak();
  void next_stage(const Solution& best, Random& random);
  std::optional<Optimum> try_start(const Solution& best, Random& random);
  std::optional<Optimum> screen_start(Balls balls, Random& random);
  std::optional<Optimum> try_hop(Random& random);
  void try_swaps(const Solution& best, Random& random);
  bool passes_jams(Optimum& found, Random& random) const;
  void penalise_jam(Optimum& optimum) const;
  void submit(Solution solution, Operator source, Incumbent& best);
  [[nodiscard]] bool among_pockets() const { return problem_.tied() && !problem_.walls->convex(); }
  void accept(Optimum optimum, const Solution& best);

  const Problem& problem_;
  OperatorSet operators_;
  Operator in_use_ = Operator::kFirstPacking;
  const Stop& stop_;
  Hopper hopper_;
  Hopper patch_hopper_;  // learns a temperature of its own
  std::optional<Balls> resume_from_;
  double softness_ = 0;
  double threshold_ = 0;
  Index walks_ = 0;
  Index patience_ = 0;
  Index idle_ = 0;
  bool resumed_ = false;  // from an earlier peak
  bool tempering_ = false;
  std::optional<Cooling> cooling_;
  Opening opening_;
  Hardener hardener_;
  HardHops hard_hops_;
  double hard_hops_earned_ = -settings::hard_hops::kPatience.low;
  SwapHops swap_hops_;
  Grafter grafter_;
  Eras eras_;
  Jams jams_;
  Optimum current_;
  Optimum peak_;
  std::unordered_set<std::int64_t> seen_;
};

}  // namespace malfatti
