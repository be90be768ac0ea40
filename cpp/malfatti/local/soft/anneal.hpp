// Molecular dynamics of soft balls, whose radii breathe as their centres move.
//
// Just below the melting point, only the defects of a packing give way, and they do so by the
// collective moves that cost least. No list of hand-made moves finds those as often.
#pragma once

#include "malfatti/local/soft/springs.hpp"
#include "malfatti/local/soft/swaps.hpp"
#include "malfatti/support/random.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

struct AnnealOptions {
  double softness = 0.1;
  double hot = 0;  // the first and the last temperature, in units of what one ball is worth
  double cold = 0;
  Index steps = 0;
  Index pinned = 0;
  bool warm = false;   // whether the balls come from an earlier run, and not from rest
  bool swaps = false;  // see Swapper
};

// Holds the work space, so that repeated runs do not allocate.
class Annealer {
 public:
  explicit Annealer(const Stop& stop) : stop_(stop) {}

  void anneal(const Problem& problem, Balls& balls, const AnnealOptions& options, Random& random);

 private:
  void integrate(const Problem& problem, Balls& balls, const AnnealOptions& options,
                 Random& random);
  void kick(float keep, double temperature, Random& random);

  const Stop& stop_;
  Springs springs_;
  Swapper swapper_;
  Floats shifts_;
  Floats velocities_;
  Floats scratch_;
};

}  // namespace malfatti
