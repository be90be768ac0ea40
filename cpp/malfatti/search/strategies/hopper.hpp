// One hop from an optimum of soft balls to another.
#pragma once

#include <optional>

#include "malfatti/search/moves/heat.hpp"
#include "malfatti/search/strategies/explorer.hpp"

namespace malfatti {

// Optima whose merits are this close count as one.
double same_merit(const Problem& problem, double softness);

// Descends to an optimum at `options.softness`, in stages if the balls were last at the greater
// softness `from`. Returns nothing if the merit ends below what is needed, and gives up early when
// it clearly will. The problem may be a part of the workspace's.
std::optional<Optimum> settle(Workspace& work, const Problem& problem, Balls balls,
                              const RelaxOptions& options, double from = 0);

// Walks differ in softness, so their peaks are compared at this one.
inline constexpr double kArchiveSoftness = 0.002;

std::optional<Optimum> as_archived(Workspace& work, const Optimum& peak);

class Hopper {
 public:
  struct Hop {
    std::optional<Optimum> found;
    Operator used;
  };

  explicit Hopper(Workspace& work) : work_(work) {}

  // Heats the balls or makes a local move, and lets them settle.
  Hop hop(const Problem& problem, const Optimum& from, const RelaxOptions& options);

  // The same for balls that another operator has moved.
  std::optional<Optimum> land(Balls moved, const RelaxOptions& options);

 private:
  std::optional<Optimum> heated(const Problem& problem, Balls balls, const RelaxOptions& options);
  std::optional<Optimum> loosened(const Problem& problem, Balls balls, const RelaxOptions& options);

  Workspace& work_;
  Heat heat_;
};

}  // namespace malfatti
