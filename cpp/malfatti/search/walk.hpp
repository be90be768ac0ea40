// Basin hopping among the optima of soft balls.
#pragma once

#include <optional>
#include <unordered_set>

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/local/relax.hpp"
#include "malfatti/search/explorer.hpp"

namespace malfatti {

// A walk begins at the best of a few starts. It then makes moves, and accepts those that lose less
// than a threshold. When it stops improving it goes on with stiffer balls, and after that it
// begins anew. Only optima whose forecast beats the best packing are hardened.
class Walk : public Explorer {
 public:
  // The first walk begins at `start`, if there is one.
  Walk(const Instance& instance, const Stop& stop, const Balls* start);

  void try_once(std::shared_ptr<const Solution>& best, Random& random) override;

 private:
  struct State {
    Balls balls;
    Relaxed relaxed;
  };

  void begin(const Solution& best, Random& random);
  void next_stage(const Solution& best, Random& random);
  std::optional<State> settle(Balls balls, double needed);
  void accept(State state, std::shared_ptr<const Solution>& best);
  void harden_if_promising(State state, std::shared_ptr<const Solution>& best);
  [[nodiscard]] double unit() const;

  const Instance& instance_;
  const Stop& stop_;
  Relaxer relaxer_;
  std::optional<Balls> resume_from_;
  double softness_ = 0;
  double threshold_ = 0;
  Index starts_left_ = 0;
  Index patience_ = 0;
  Index idle_ = 0;
  State current_;
  State peak_;
  std::optional<BallIndex> index_;  // of current_
  std::unordered_set<std::int64_t> seen_;
};

}  // namespace malfatti
