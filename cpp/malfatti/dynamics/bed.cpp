#include "malfatti/dynamics/bed.hpp"

#include <optional>
#include <utility>

#include "malfatti/dynamics/compression.hpp"
#include "malfatti/dynamics/pockets.hpp"
#include "malfatti/dynamics/scatter.hpp"
#include "malfatti/support/abandon.hpp"

namespace malfatti {
namespace {

// From 1.002 to 1.012 it takes about as many steps, and less comes closer to jamming.
constexpr double kInflation = 1.005;
constexpr Index kMostLooseSteps = 2000;
constexpr double kLargestStart = 1.6;  // times the filling size; larger balls would all be close
// How far below the true size a forecast must be to give up: after the first pressing, after that
// and before a cooling, and for each unit of softness in a later stage.
constexpr double kPressedDoubt = 0.007;
constexpr double kCoolingDoubt = 0.05;
constexpr double kStageDoubt = 0.05;
constexpr double kSafeLead = 0.002;  // With a forecast so far above, the stages can be rough.

// The most balls that have been clear at their true size so far.
class Placed {
 public:
  Placed(const Problem& problem, double size, double spare, Run& run)
      : problem_(problem), radii_(problem.tied_radii(size)), run_(run) {
    for (double& radius : radii_) radius += spare;
  }

  [[nodiscard]] bool complete() const { return count_ == problem_.size(); }
  [[nodiscard]] const Balls& balls() const { return best_; }

  // Returns whether all are clear.
  bool offer(Balls balls, const Neighbours& near) {
    for (Index i = 0; i < balls.size(); ++i)
      balls.radii[i] = near.covers(i, balls.center(i), radii_[i]) ? radii_[i] : 0;
    for (const auto [i, wall] : near.walls()) {
      if (balls.radii[i] > 0 && !problem_.walls->clears(balls.center(i), radii_[i]))
        balls.radii[i] = 0;
    }
    with_dimension(balls.dim, [&](auto n) { drop_smaller_of_overlaps(n, balls, near.pairs()); });
    const Index count = balls.size() - std::count(balls.radii.begin(), balls.radii.end(), 0.0);
    if (count <= count_) return false;
    count_ = count;
    best_ = std::move(balls);
    run_.progress = 1 - std::log1p(problem_.size() - count) / std::log1p(problem_.size());
    return complete();
  }

 private:
  template <class Dim>
  void drop_smaller_of_overlaps(Dim n, Balls& balls, const std::vector<Pair>& pairs) const {
    Periods::Place place;
    for (const auto [i, j, image] : pairs) {
      const double reach = radii_[i] + radii_[j];
      const double* other = problem_.periods().moved(&balls.centers[j * n], image, place);
      if (squared_distance(n, &balls.centers[i * n], other) >= reach * reach) continue;
      if (balls.radii[i] > 0 && balls.radii[j] > 0) balls.radii[radii_[i] < radii_[j] ? i : j] = 0;
    }
  }

  const Problem& problem_;
  std::vector<double> radii_;
  Run& run_;
  Balls best_;
  Index count_ = 0;
};

// It is abandoned once the overlaps will clearly not vanish.
void descend_inflated(Scatter& start, const Enough& enough, Random& random, const Stop& stop) {
  for (double& radius : start.balls.radii) radius *= kInflation;
  descend_among_pockets(start.problem, start.balls,
                        {.tolerance = 0,
                         .most_steps = kMostLooseSteps,
                         .needed = start.problem.value(start.balls.radii),
                         .grows = false,
                         .enough = &enough},
                        random, stop);
}

// Returns the forecast of the jammed size, as a share of the true one.
double compress(Scatter& start, double size, const Enough& enough, Random& random, Run& run) {
  const double needed = start.problem.value(start.problem.tied_radii(size));
  Compression compression(start.problem, start.balls, random, run, &enough);
  Relaxed last = compression.press();
  if (last.enough ||
      last.forecast < needed * (1 - (run.slowness > 0 ? kCoolingDoubt : kPressedDoubt)))
    return last.forecast / needed;
  compression.cool([](double /*done*/) {});
  while (!compression.ended()) {
    last = compression.next_stage(last.forecast > needed * (1 + kSafeLead));
    if (last.enough || last.forecast < needed * (1 - kStageDoubt * compression.softness())) break;
  }
  return last.forecast / needed;
}

}  // namespace

Bed lay_bed(const Problem& problem, double size, double spare, Run& run) {
  Bed bed{Balls(problem.dim(), problem.size())};
  std::optional<Scatter> start;
  std::optional<Placed> placed;
  Abandonable::run(&run.stop, [&] {
    Random random(run.seed);
    const double first = std::min({size, kLargestStart * filling_size(problem), 1 - problem.pad});
    start.emplace(problem, first, random);
    placed.emplace(start->problem, size, spare, run);
    const Enough enough = [&](Balls now, const Neighbours& near) {
      return placed->offer(std::move(now), near);
    };
    if (first == size) descend_inflated(*start, enough, random, run.stop);
    if (placed->complete() || run.stop.fired()) return;
    const double share = compress(*start, size, enough, random, run);
    if (!placed->complete() && !run.stop.fired()) bed.jamming_size = size * share;
  });
  if (start && placed && placed->balls().size() > 0)
    bed.balls = start->in_given_order(placed->balls());
  return bed;
}

}  // namespace malfatti
