// One hop from an optimum of soft balls to another.
#pragma once

#include <optional>

#include "malfatti/local/soft/anneal.hpp"
#include "malfatti/local/soft/relax.hpp"
#include "malfatti/search/operators.hpp"
#include "malfatti/search/settings.hpp"

namespace malfatti {

struct Optimum {
  Balls balls;
  Relaxed relaxed;
  bool jammed = false;  // see Jams; the merit is then less by a penalty
};

struct HopOptions {
  double softness = 0.1;
  double threshold = 0;  // the mean loss of merit that is accepted
  Index pinned = 0;
  bool tempered = false;
};

// How one walk hops.
struct Manner {
  double loose = settings::kLoose;  // the softness at which balls are moved or heated
  // Soft balls flatter a packing that has few contacts to bear the load. The forecast does not, but
  // it lets fewer hops be abandoned early.
  bool by_forecast = false;
  bool hasty = false;  // descents end early
};

// Optima whose merits are this close count as one.
inline double same_merit(const Problem& problem, double softness) {
  return std::max(settings::hop::kSameMerit * softness, settings::hop::kSameMeritFloor) *
         problem.ball_worth();
}

class Hopper {
 public:
  Hopper(OperatorSet operators, const Stop& stop)
      : operators_(operators), relaxer_(stop), annealer_(stop) {}

  // Heats the balls or makes a move, and lets them settle. Returns nothing if that loses too much.
  std::optional<Optimum> hop(const Problem& problem, const Optimum& from, const HopOptions& options,
                             Random& random);

  // The same, where the move has been made.
  std::optional<Optimum> hop_to(const Problem& problem, Balls moved, const Optimum& from,
                                const HopOptions& options, Random& random);

  // For tied radii: cools the balls from just below melting, where only the rim and the defects
  // give way. Returns the softness to settle from.
  double temper(const Problem& problem, Balls& balls, Random& random);

  // Lets very soft balls untangle a rough arrangement.
  void loosen(const Problem& problem, Balls& balls, double softness, Index steps, Index pinned = 0);

  // Stiffens balls that were loosened at softness `from`. Returns nothing if the merit ends below
  // what is needed, and gives up early when it clearly will.
  std::optional<Optimum> settle(const Problem& problem, Balls balls, const RelaxOptions& options,
                                double from = 0);

  void adopt(const Manner& manner) { manner_ = manner; }

  // By the latest hop().
  [[nodiscard]] Operator last_used() const { return last_used_; }

  Relaxer& relaxer() { return relaxer_; }

 private:
  // How the balls find their places after a move, or without one.
  enum class Way { kLoosely, kGently, kHeated, kTempered };

  Way choose_way(const Problem& problem, const HopOptions& options, Random& random) const;
  std::optional<Optimum> land(const Problem& problem, Balls balls, Way way, const Optimum& from,
                              const HopOptions& options, Random& random);
  void heat(const Problem& problem, Balls& balls, Index pinned, Random& random);

  OperatorSet operators_;
  Operator last_used_ = Operator::kSelection;
  Relaxer relaxer_;
  Annealer annealer_;
  Manner manner_;
  double temperature_ = settings::heat::kFirstTemperature;  // seeks the melting point
};

}  // namespace malfatti
