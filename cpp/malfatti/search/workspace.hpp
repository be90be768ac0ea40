// What the operators of one line of search work with.
#pragma once

#include <memory>
#include <utility>

#include "malfatti/local/soft/anneal.hpp"
#include "malfatti/local/soft/relax.hpp"
#include "malfatti/problem/solution.hpp"
#include "malfatti/search/statistics.hpp"
#include "malfatti/walls/symmetries.hpp"

namespace malfatti {

// The softness at which balls slip past each other. In the search, a softness is as in
// RelaxOptions, and a difference in value is in units of what one typical ball is worth. A number
// that is given as a Range is drawn afresh at each use, since no one choice suits every problem.
inline constexpr double kLoose = 0.33;

// The best packing known, and the operator that led to it.
struct Incumbent {
  std::shared_ptr<const Solution> solution;
  Operator source = Operator::kFirstPacking;

  const Solution& operator*() const { return *solution; }
  const Solution* operator->() const { return solution.get(); }

  void offer(Solution found, Operator finder) {
    if (found.beats(*solution)) *this = {std::make_shared<Solution>(std::move(found)), finder};
  }
};

// One thread uses it at a time. The driver renews the last four members for each batch of trials.
struct Workspace {
  const Problem& problem;
  const Group& symmetries;
  const OperatorSet& operators;
  const Stop& stop;
  Relaxer relaxer{stop};
  Annealer annealer{stop};

  Random random{0};
  Incumbent best{};
  Statistics statistics{};
  double trials_left = kInfinity;  // of an iteration budget, the present one included

  // Whether to use an operator this time.
  bool draws(Operator op, double chance) { return operators.has(op) && random.chance(chance); }
};

}  // namespace malfatti
