#include "malfatti/search/strategies/hopper.hpp"

#include <utility>

#include "malfatti/search/moves/local_moves.hpp"

namespace malfatti {
namespace {

constexpr double kSameMeritPerSoftness = 1e-3;
// Heating is by far the best move where it applies.
constexpr double kHeatChance = 0.7;
constexpr Range kHeatSoftness{0.27, 0.7};
// The stages on the way to a walk's softness are rough, since only the last one is judged.
constexpr double kRoughStiffening = 8;
constexpr Index kRoughSteps = 100;
// Among so many balls the end of a descent is slow, and changes little.
constexpr Index kFewestHastyBalls = 1000;
constexpr Index kHastySteps = 300;
constexpr double kHastyTolerance = 1e-3;

// Gives the larger places to the heavier balls and settles again, for as long as that gains.
void sort_places(Workspace& work, const Problem& problem, Optimum& optimum,
                 const RelaxOptions& options) {
  constexpr int kMostSorts = 4;
  for (int round = 0; round < kMostSorts && !optimum.relaxed.abandoned; ++round) {
    Balls sorted = problem.assign(optimum.balls);
    if (problem.value(sorted.radii) <= problem.value(optimum.balls.radii) * (1 + 1e-9)) return;
    const Relaxed again = work.relaxer.relax(problem, sorted, options);
    if (again.merit <= optimum.relaxed.merit) return;
    optimum.relaxed = again;
    optimum.balls = std::move(sorted);
  }
}

}  // namespace

double same_merit(const Problem& problem, double softness) {
  return kSameMeritPerSoftness * std::max(softness, kArchiveSoftness) * problem.ball_worth();
}

std::optional<Optimum> settle(Workspace& work, const Problem& problem, Balls balls,
                              const RelaxOptions& options, double from) {
  RelaxOptions rough = options;
  rough.tolerance = kRoughTolerance;
  rough.most_steps = kRoughSteps;
  rough.softness = from / kRoughStiffening;
  RelaxOptions last = options;
  if (problem.size() >= kFewestHastyBalls) {
    last.tolerance = kHastyTolerance;
    last.most_steps = kHastySteps;
  }
  if (!work.relaxer.stiffen(problem, balls, rough, kRoughStiffening, 3 * options.softness))
    return std::nullopt;
  const Relaxed relaxed = work.relaxer.relax(problem, balls, last);
  Optimum found{std::move(balls), options.softness, relaxed};
  if (sortable(problem)) sort_places(work, problem, found, last);
  // Soft balls overrate a packing that has few contacts to bear the load. The forecast does not,
  // which pays for a sum of free radii.
  if (problem.by_radii() && !problem.tied()) found.relaxed.merit = found.relaxed.forecast;
  if (!(found.relaxed.merit >= options.needed)) return std::nullopt;
  return found;
}

std::optional<Optimum> as_archived(Workspace& work, const Optimum& peak) {
  return settle(work, work.problem, peak.balls, {.softness = kArchiveSoftness}, peak.softness);
}

Hopper::Hop Hopper::hop(const Problem& problem, const Optimum& from, const RelaxOptions& options) {
  Balls balls = from.balls;
  if (!work_.draws(Operator::kHeat, kHeatChance)) {
    const Operator move = make_local_move(work_, problem, balls);
    return {loosened(problem, std::move(balls), options), move};
  }
  std::optional<Optimum> found = heated(problem, std::move(balls), options);
  if (!found) {
    heat_.note_rejection();
  } else if (std::abs(found->relaxed.merit - from.relaxed.merit) <
             same_merit(problem, options.softness)) {
    heat_.note_return();
  }
  return {std::move(found), Operator::kHeat};
}

std::optional<Optimum> Hopper::land(Balls moved, const RelaxOptions& options) {
  return work_.draws(Operator::kHeat, kHeatChance)
             ? heated(work_.problem, std::move(moved), options)
             : loosened(work_.problem, std::move(moved), options);
}

std::optional<Optimum> Hopper::heated(const Problem& problem, Balls balls,
                                      const RelaxOptions& options) {
  const double softness = work_.random.log_uniform(kHeatSoftness);
  heat_.apply(work_, problem, balls, softness);
  return settle(work_, problem, std::move(balls), options, softness);
}

std::optional<Optimum> Hopper::loosened(const Problem& problem, Balls balls,
                                        const RelaxOptions& options) {
  work_.relaxer.loosen(problem, balls, kLoose);
  return settle(work_, problem, std::move(balls), options, kLoose);
}

}  // namespace malfatti
