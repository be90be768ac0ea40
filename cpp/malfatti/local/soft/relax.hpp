// Soft balls: the first-order stage of every solve.
//
// Balls may overlap at a price. With stiffness K, they settle at a maximum of
//
//     objective - K/2 * (sum of squared overlaps),
//
// where K * overlap estimates each contact's multiplier. Soft balls slip past each other and find
// better arrangements than hard ones, so solves start soft and stiffen.
#pragma once

#include <functional>
#include <optional>

#include "malfatti/local/soft/lbfgs.hpp"
#include "malfatti/local/soft/springs.hpp"
#include "malfatti/problem/problem.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// Sees the balls and their neighbours every few steps, and ends the descent by returning true.
using Enough = std::function<bool(Balls, const Neighbours&)>;

struct RelaxOptions {
  double softness = 0.1;    // overlap under the whole of one ball's force, in typical radii
  double tolerance = 1e-4;  // root mean square of the unbalanced force, in typical forces
  Index most_steps = 1000;
  double needed = -kInfinity;   // give up when the merit will clearly stay below this
  Index pinned = 0;             // this many of the last balls stay as they are
  double skin = kThickestSkin;  // see Springs::reset
  bool grows = true;            // or else tied radii stay as they are
  const Enough* enough = nullptr;
};

// Tolerances for descents that only prepare the next one.
inline constexpr double kLooseTolerance = 1e-2;
inline constexpr double kRoughTolerance = 3e-3;

struct Relaxed {
  double merit = -kInfinity;  // the objective less the price of the overlaps
  // The objective less twice that price: the merit's extrapolation to hard balls. It is the value
  // of the Lagrangian, so it tends to err upward.
  double forecast = -kInfinity;
  bool abandoned = false;
  bool enough = false;  // whether that ended it
};

inline double stiffness(const Problem& problem, double softness) {
  return problem.force() / (softness * problem.length);
}

// Holds the work space, so that repeated solves do not allocate.
class Relaxer {
 public:
  explicit Relaxer(const Stop& stop) : stop_(stop) {}

  Relaxed relax(const Problem& problem, Balls& balls, const RelaxOptions& options);

  // The same for balls that are numbered so that near ones are near in memory.
  Relaxed descend(const Problem& problem, Balls& balls, const RelaxOptions& options);

  // A few steps with very soft balls, which undo the worst overlaps of a rough arrangement.
  void loosen(const Problem& problem, Balls& balls, double softness, Index steps = 16);

  // Relaxes at options.softness, and again at one lower by `factor` each time, while that is above
  // `floor`. Returns the last softness, or nothing if it was stopped or gave up.
  std::optional<double> stiffen(const Problem& problem, Balls& balls, RelaxOptions options,
                                double factor, double floor);

 private:
  struct Iterate {
    Floats unknowns;
    Floats gradient;
    Energy energy;
  };

  bool is_enough(const Enough* enough);
  bool search_line(float longest);

  const Stop& stop_;
  Springs springs_;
  Lbfgs lbfgs_;
  Iterate current_;
  Iterate trial_;
  Floats ascent_;
};

}  // namespace malfatti
