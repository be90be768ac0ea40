// How the interior-point method keeps clear of the boundary: what the products of slack and
// multiplier aim at, and how far a step may go.
#pragma once

#include <functional>
#include <vector>

#include "malfatti/local/hard/constraint.hpp"

namespace malfatti {

struct StepLengths {
  double primal;
  double dual;

  [[nodiscard]] double mean() const { return std::sqrt(primal * dual); }
};

// Those that use up `share` of the way to the boundary, at most 1.
StepLengths step_lengths(const std::vector<Constraint>& constraints, double share);

// The barrier after such a step: the mean of slack * multiplier, in each constraint's units.
double mean_product(const std::vector<Constraint>& constraints, StepLengths step = {0, 0});

// The barrier to begin with, for balls that were relaxed at `softness`.
double first_barrier(Index balls, double softness);

// A step gains only a few barriers' worth for each constraint in its way. So while the packing
// still rearranges, which shows in short steps, the barrier must rise instead of fall.
class PathFollower {
 public:
  explicit PathFollower(bool may_rise) : may_rise_(may_rise) {}

  // Sets the constraints' aims, and has `compute_step` turn them into steps: Mehrotra's predictor
  // and corrector, and then up to `correctors` of Gondzio's.
  void plan_step(std::vector<Constraint>& constraints, double barrier, int correctors,
                 const std::function<void()>& compute_step);

  void took(StepLengths step) { last_length_ = step.mean(); }

 private:
  double choose_aim(double barrier, double predicted);
  bool correct(std::vector<Constraint>& constraints, double aim,
               const std::function<void()>& compute_step);

  bool may_rise_;
  double last_length_ = 1;
  int rises_ = 0;
  std::vector<double> former_aims_;
};

}  // namespace malfatti
