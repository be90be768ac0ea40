#include "malfatti/search/hops/moves.hpp"

#include <array>
#include <utility>

#include "malfatti/geometry/pairs.hpp"
#include "malfatti/room/holes.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/starts.hpp"

namespace malfatti {

using namespace settings::moves;

namespace {

// A uniform draw within the square root of 3 has variance 1.
void displace(Balls& balls, Index ball, double amplitude, Random& random) {
  const double step = amplitude * std::abs(balls.radii[ball]) * std::sqrt(2.0 / balls.dim);
  for (int d = 0; d < balls.dim; ++d) balls.center(ball)[d] += step * random.uniform(-1.73, 1.73);
}

class Mover {
 public:
  Mover(const Problem& problem, Balls& balls, Index pinned, Random& random)
      : problem_(problem),
        balls_(balls),
        random_(random),
        n_(balls.dim),
        k_(balls.size() - pinned) {}

  // A ball that is worth little where it is goes into a hole.
  void relocate() { send_to_hole(problem_.tied() ? stressed_ball() : small_ball()); }

  void relocate_any() { send_to_hole(random_.below(k_)); }

  void shake_all() { jiggle(balls_, balls_.size() - k_, random_.log_uniform(kShakeAll), random_); }

  void shake_region() {
    const double amplitude = random_.uniform(kShakeRegion);
    for (const Index i : region(2 + random_.few(std::min(k_, kMostInRegion)))) {
      displace(balls_, i, amplitude, random_);
      if (!problem_.tied()) balls_.radii[i] *= kRegionShrink;
    }
  }

  void jiggle_region(double amplitude) {
    for (const Index i : region(kFewestJiggled + random_.few(k_ / 2 + 1)))
      displace(balls_, i, amplitude, random_);
  }

  // A stretch of a row moves along itself by up to a place, which is how defects travel in a
  // lattice.
  void slide_row() {
    const Index ball = small_or_any_ball();
    const std::vector<Index> near = first_shell(ball);
    if (near.size() < 2) return;
    const double* toward =
        balls_.center(near[1 + random_.below(static_cast<Index>(near.size()) - 1)]);
    const Point origin(balls_.center(ball), balls_.center(ball + 1));
    Point axis(n_);
    const double spacing = std::max(distance(n_, origin.data(), toward), 1e-12);
    for (int d = 0; d < n_; ++d) axis[d] = (toward[d] - origin[d]) / spacing;
    const double width =
        spacing * (random_.chance(kOneRowChance) ? kOneRowWidth : random_.uniform(kBandWidth));
    const double reach = spacing * random_.log_uniform(kRowReach);
    const double shift = spacing * random_.uniform(kRowShift) * (random_.chance(0.5) ? 1 : -1);
    const double back = random_.chance(kBothWaysChance) ? -reach : -kOneWayBack * spacing;
    for (Index i = 0; i < k_; ++i) {
      double* x = balls_.center(i);
      const double along = dot(n_, x, axis.data()) - dot(n_, origin.data(), axis.data());
      const double across = squared_distance(n_, x, origin.data()) - along * along;
      if (along < back || along > reach || across > width * width) continue;
      add_scaled(n_, shift, axis.data(), x);
      displace(balls_, i, kRowJitter, random_);
    }
  }

  // Two balls that differ in weight, ratio or bounds trade places. Those of similar size are the
  // likeliest to fit.
  void swap() {
    const std::vector<Index> order = by_size();
    const Index rank = random_.below(k_);
    const Index step = random_.chance(0.5) ? 1 : -1;
    const Index i = order[rank];
    Index skips = random_.few(k_);
    Index j = i;
    for (Index at = rank + step; at >= 0 && at < k_ && skips > 0; at += step) {
      if (problem_.alike(i, order[at])) continue;
      j = order[at];
      --skips;
    }
    if (j == i) return relocate_any();
    std::swap_ranges(balls_.center(i), balls_.center(i + 1), balls_.center(j));
    if (!problem_.tied()) std::swap(balls_.radii[i], balls_.radii[j]);
  }

  // A large ball gives way, so that its neighbours can take over.
  void deflate() {
    const Index ball = by_size()[random_.few(k_) - 1];
    const Point middle(balls_.center(ball), balls_.center(ball + 1));
    const std::vector<Index> near = first_shell(ball);
    displace(balls_, ball, kDeflatedShift, random_);
    balls_.radii[ball] *= random_.uniform(kDeflation);
    const Index rival = random_.chance(kSmallBallChance)
                            ? small_ball()
                            : near[random_.below(static_cast<Index>(near.size()))];
    if (rival == ball) return;
    balls_.set(rival, middle.data(), balls_.radii[ball]);
    displace(balls_, rival, kRivalShift, random_);
  }

 private:
  void send_to_hole(Index ball) {
    const Index probes =
        kFewestProbes * random_.few(std::min(kProbesPerBall * k_, kMostProbes) / kFewestProbes + 1);
    Balls points(n_);
    if (k_ == balls_.size()) {
      points = problem_.walls->sample(probes, random_);
    } else {  // inside the patch
      for (Index p = 0; p < probes; ++p) {
        points.add(balls_.center(random_.below(k_ - k_ / kPatchRimDivisor)), 0);
        for (int d = 0; d < n_; ++d)
          points.center(p)[d] += problem_.length * random_.uniform(-1, 1);
      }
    }
    const BallIndex index(balls_);
    const Balls hole = HoleFinder(*problem_.walls, index).around_freest(points, problem_.length);
    balls_.set(ball, hole.center(0), problem_.tied() ? balls_.radii[ball] : hole.radii[0]);
  }

  // The winner of a tournament of random size, by least `key`.
  template <class Key>
  Index least(Index most_entrants, Key key) {
    Index winner = random_.below(k_);
    double best = key(winner);
    for (Index round = random_.few(most_entrants); round > 0; --round) {
      const Index entrant = random_.below(k_);
      if (const double score = key(entrant); score < best)
        std::tie(winner, best) = std::tie(entrant, score);
    }
    return winner;
  }

  Index small_ball() {
    return least(kSmallEntrantsPerBall * k_, [&](Index i) { return balls_.radii[i]; });
  }

  Index small_or_any_ball() {
    return random_.chance(kSmallBallChance) ? small_ball() : random_.below(k_);
  }

  Index stressed_ball() {
    const std::vector<double> loads = stresses(problem_, balls_);
    return descending_order(
        {loads.begin(),
         loads.begin() + k_})[random_.few(std::max<Index>(k_ * kStressedShare, 1)) - 1];
  }

  [[nodiscard]] std::vector<Index> by_size() const {
    return descending_order({balls_.radii.begin(), balls_.radii.begin() + k_});
  }

  // Itself first.
  [[nodiscard]] std::vector<Index> nearest(Index ball, Index count) const {
    std::vector<std::pair<double, Index>> gaps(k_);
    for (Index i = 0; i < k_; ++i) {
      gaps[i] = {i == ball ? -kInfinity
                           : distance(n_, balls_.center(i), balls_.center(ball)) - balls_.radii[i],
                 i};
    }
    count = std::min(count, k_);
    std::partial_sort(gaps.begin(), gaps.begin() + count, gaps.end());
    std::vector<Index> indices(count);
    for (Index at = 0; at < count; ++at) indices[at] = gaps[at].second;
    return indices;
  }

  // The ball, and about as many others as it takes to hold it.
  [[nodiscard]] std::vector<Index> first_shell(Index ball) const {
    return nearest(ball, 2 * n_ + 2);
  }

  std::vector<Index> region(Index count) { return nearest(small_or_any_ball(), count); }

  const Problem& problem_;
  Balls& balls_;
  Random& random_;
  int n_;
  Index k_;  // the balls that are not pinned
};

}  // namespace

std::vector<double> stresses(const Problem& problem, const Balls& balls) {
  std::vector<double> loads(balls.size());
  std::vector<Link> pairs;
  find_pairs(balls, pairs);
  for (const auto [i, j] : pairs) {
    const double overlap =
        balls.radii[i] + balls.radii[j] - distance(balls.dim, balls.center(i), balls.center(j));
    loads[i] += overlap * overlap;
    loads[j] += overlap * overlap;
  }
  for (Index i = 0; i < balls.size(); ++i) {
    const double overlap =
        std::max(balls.radii[i] - problem.walls->clearance(balls.center(i), balls.radii[i]), 0.0);
    loads[i] += kWallStress * overlap * overlap;
  }
  return loads;
}

Balls recounted(const Problem& problem, Balls balls, Random& random) {
  while (balls.size() > problem.size()) {
    const std::vector<Index> order = descending_order(stresses(problem, balls));
    // Both balls of a clash are stressed, and only one need go. So many go only where far more
    // must.
    const Index leaving = 1 + (balls.size() - problem.size()) / kSurplusPerLeaver;
    std::vector<Index> kept(order.begin() + leaving, order.end());
    std::sort(kept.begin(), kept.end());
    balls = balls.select(kept);
  }
  return resized_start(problem, std::move(balls), random);
}

void jiggle(Balls& balls, Index pinned, double amplitude, Random& random) {
  for (Index i = 0; i < balls.size() - pinned; ++i) displace(balls, i, amplitude, random);
}

void jiggle_region(const Problem& problem, Balls& balls, double amplitude, Random& random) {
  Mover(problem, balls, 0, random).jiggle_region(amplitude);
}

Operator make_move(const Problem& problem, OperatorSet operators, Balls& balls, Index pinned,
                   Random& random) {
  using enum Operator;
  struct Choice {
    Operator name;
    void (Mover::*move)();
    double odds;
  };
  const std::array<Choice, 7> mix{{
      {kRelocate, &Mover::relocate, kRelocateOdds},
      {kRelocateAny, &Mover::relocate_any, kRelocateAnyOdds},
      {kShake, &Mover::shake_all, kShakeAllOdds},
      {kShakeRegion, &Mover::shake_region, kShakeRegionOdds},
      {kSlide, &Mover::slide_row, kSlideRowOdds},
      {kSwap, &Mover::swap, problem.all_alike() ? 0.0 : kSwapOdds},
      {kDeflate, &Mover::deflate, problem.by_volume() ? kDeflateOdds : 0.0},
  }};
  double draw = 0;
  for (const Choice& choice : mix) draw += operators.has(choice.name) ? choice.odds : 0;
  draw *= random.uniform();
  Mover mover(problem, balls, pinned, random);
  Operator made = kSelection;
  for (const Choice& choice : mix) {
    draw -= operators.has(choice.name) ? choice.odds : 0;
    if (draw >= 0) continue;
    (mover.*choice.move)();
    made = choice.name;
    break;
  }
  if (pinned == 0) problem.conform(balls);
  return made;
}

}  // namespace malfatti
