// Packings made of the parts of two.
//
// Far parts of a large or winding container hardly affect each other, so the better half of each of
// two packings is often better than both.
#pragma once

#include <optional>

#include "malfatti/local/soft/relax.hpp"
#include "malfatti/search/hops/archive.hpp"
#include "malfatti/search/operators.hpp"

namespace malfatti {

// `balls`, with those in a random region replaced by as many of the donor's.
Balls graft(const Problem& problem, Balls balls, const Balls& donor, Random& random);

class Grafter {
 public:
  // It borrows a relaxer, whose work space is large among many balls.
  Grafter(const Problem& problem, const Group& symmetries, OperatorSet operators, const Stop& stop,
          Relaxer& relaxer);

  // That a hop is a graft, in a fresh walk or in one that went back to a peak.
  [[nodiscard]] double chance(bool resumed) const;

  // Most seams do not match, which a few steps show. So this tries several and returns the best, if
  // any. A donor is from the archive or is `host` itself, moved by a symmetry or by a small shift.
  // Like balls are mostly fused with it, and their donor may also be a fresh lattice.
  std::pair<std::optional<Balls>, Operator> best_graft(const Balls& host, const Archive& archive,
                                                       Random& random);

 private:
  struct Recipe;

  Recipe choose_recipe(const Archive& archive, Random& random) const;
  Balls draw_donor(const Balls& host, const Archive& archive, const Recipe& recipe,
                   Random& random) const;
  std::optional<Balls> joined(Balls host, Balls donor, const Recipe& recipe, Random& random) const;

  const Problem& problem_;
  const Group& symmetries_;
  OperatorSet operators_;
  const Stop& stop_;
  Relaxer& relaxer_;
  double trust_in_fusion_;
};

}  // namespace malfatti
