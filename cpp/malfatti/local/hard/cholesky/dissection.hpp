// Nested dissection: the order of elimination that suits many balls in few dimensions.
#pragma once

#include <vector>

#include "malfatti/local/hard/cholesky/ball_graph.hpp"
#include "malfatti/support/stop.hpp"

namespace malfatti {

// The balls of one half of the packing, of the other, and then the fewest that separate the two;
// and so on within each half. Once `stop` fires, the rest stay in any order.
std::vector<int> dissection_order(const BallGraph& graph, const Balls& balls, const Stop& stop);

}  // namespace malfatti
