// Basin hopping among the optima of soft balls.
#pragma once

#include <optional>
#include <unordered_set>

#include "malfatti/search/hops/explorer.hpp"
#include "malfatti/search/hops/hopper.hpp"

namespace malfatti {

// A walk begins at the best of a few starts. It then hops, and accepts what loses less than a
// threshold. When it stops improving it goes on with stiffer balls, and after that it begins anew.
// Only optima whose forecast beats the best packing are hardened.
class Walk : public Explorer {
 public:
  // The first walk begins at `start`, if there is one.
  Walk(const Problem& problem, const Stop& stop, const Balls* start);

  void try_once(std::shared_ptr<const Solution>& best, Random& random) override;

 private:
  void begin(const Solution& best, Random& random);
  void next_stage(const Solution& best, Random& random);
  std::optional<Optimum> try_start(Random& random);
  std::optional<Optimum> try_hop(Random& random);
  void accept(Optimum optimum, std::shared_ptr<const Solution>& best);
  void harden_if_promising(Optimum optimum, std::shared_ptr<const Solution>& best);

  const Problem& problem_;
  const Stop& stop_;
  Hopper hopper_;
  Hopper patch_hopper_;  // learns a temperature of its own
  std::optional<Balls> resume_from_;
  double softness_ = 0;
  double threshold_ = 0;
  Index walks_ = 0;
  Index starts_left_ = 0;
  Index patience_ = 0;
  Index idle_ = 0;
  Optimum current_;
  Optimum peak_;
  std::unordered_set<std::int64_t> seen_;
};

}  // namespace malfatti
