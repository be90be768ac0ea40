#include "malfatti/search/moves/local_moves.hpp"

#include <array>

#include "malfatti/search/moves/relocate.hpp"
#include "malfatti/search/moves/shake.hpp"
#include "malfatti/search/moves/slide.hpp"
#include "malfatti/search/moves/swap.hpp"

namespace malfatti {
namespace {

struct LocalMove {
  Operator name;
  void (*make)(const Movable&);
  double odds;
};

constexpr std::array<LocalMove, 4> kLocalMoves{{
    {Operator::kRelocate, relocate, 2},
    {Operator::kShake, shake, 1},
    {Operator::kSlide, slide, 2},
    {Operator::kSwap, swap_places, 1},
}};

}  // namespace

Operator make_local_move(Workspace& work, const Problem& problem, Balls& balls) {
  // Each in turn takes the place of the one chosen so far, by its share of the odds so far.
  const LocalMove* chosen = nullptr;
  double odds = 0;
  for (const LocalMove& move : kLocalMoves) {
    if (!work.operators.has(move.name)) continue;
    odds += move.odds;
    if (work.random.chance(move.odds / odds)) chosen = &move;
  }
  if (chosen == nullptr) return Operator::kSelection;
  chosen->make({problem, balls, work.random});
  problem.conform(balls);
  return chosen->name;
}

}  // namespace malfatti
