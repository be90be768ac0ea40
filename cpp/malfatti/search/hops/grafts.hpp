// Packings made of the parts of two.
//
// Far parts of a large or winding container hardly affect each other, so the better half of each of
// two packings is often better than both.
#pragma once

#include <optional>

#include "malfatti/local/soft/relax.hpp"
#include "malfatti/search/hops/archive.hpp"

namespace malfatti {

// `balls`, with those in a random region replaced by as many of the donor's.
Balls graft(const Problem& problem, Balls balls, const Balls& donor, Random& random);

// Most seams do not match, which a few steps show. So this tries several and returns the best, if
// any. A donor is from the archive or is `balls` itself, moved by a symmetry or by a small shift.
// Like balls are mostly fused with it, and their donor may also be a fresh lattice.
std::optional<Balls> best_graft(const Problem& problem, const Balls& balls, const Archive& archive,
                                const Group& symmetries, Relaxer& relaxer, Random& random);

}  // namespace malfatti
