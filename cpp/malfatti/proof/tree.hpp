// Branch and prune: depth first, so memory grows with the depth of the tree and not with its size.
#pragma once

#include <cstdint>
#include <vector>

#include "malfatti/proof/tree_problem.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti::proof {

enum class Verdict {
  kRefuted,    // No packing reaches the target. This alone is a rigorous statement.
  kWitnessed,  // `witness` nearly does, or lies in a box too small to split.
  kUndecided,  // The nodes or the time ran out.
};

struct TreeOptions {
  double tolerance = 0;  // the share by which a witness may miss the target and the smallest sizes
  std::int64_t max_nodes = 0;
  int workers = 1;
};

struct Answer {
  Verdict verdict = Verdict::kRefuted;
  std::vector<double> witness;
  std::int64_t nodes = 0;
};

Answer decide(const TreeProblem& problem, const TreeOptions& options, const Stop& stop);

}  // namespace malfatti::proof
