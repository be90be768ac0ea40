#include "malfatti/search/hops/moves.hpp"

#include <array>
#include <utility>

#include "malfatti/room/holes.hpp"

namespace malfatti {
namespace {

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

  void shake_all() { jiggle(balls_, balls_.size() - k_, random_.log_uniform(0.2, 0.9), random_); }

  void shake_region() {
    const double amplitude = random_.uniform(0.4, 1.2);
    for (const Index i : region(2 + random_.few(std::min<Index>(k_, 30)))) {
      displace(balls_, i, amplitude, random_);
      if (!problem_.tied()) balls_.radii[i] *= 0.7;
    }
  }

  // A stretch of a row moves along itself by up to a place, which is how defects travel in a
  // lattice.
  void slide_row() {
    const Index ball = random_.chance(0.5) ? small_ball() : random_.below(k_);
    const std::vector<Index> near = nearest(ball, 2 * n_ + 2);
    if (near.size() < 2) return;
    const double* toward =
        balls_.center(near[1 + random_.below(static_cast<Index>(near.size()) - 1)]);
    const Point origin(balls_.center(ball), balls_.center(ball + 1));
    Point axis(n_);
    const double spacing = std::max(distance(n_, origin.data(), toward), 1e-12);
    for (int d = 0; d < n_; ++d) axis[d] = (toward[d] - origin[d]) / spacing;
    const double width = spacing * (random_.chance(0.6) ? 0.45 : random_.uniform(0.9, 3));
    const double reach = spacing * random_.log_uniform(3, 30);
    const double shift = spacing * random_.uniform(0.4, 1) * (random_.chance(0.5) ? 1 : -1);
    const double back = random_.chance(0.5) ? -reach : -0.1 * spacing;
    for (Index i = 0; i < k_; ++i) {
      double* x = balls_.center(i);
      const double along = dot(n_, x, axis.data()) - dot(n_, origin.data(), axis.data());
      const double across = squared_distance(n_, x, origin.data()) - along * along;
      if (along < back || along > reach || across > width * width) continue;
      add_scaled(n_, shift, axis.data(), x);
      displace(balls_, i, 0.03, random_);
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
    const std::vector<Index> near = nearest(ball, 2 * n_ + 2);
    displace(balls_, ball, 0.5, random_);
    balls_.radii[ball] *= random_.uniform(0.1, 0.7);
    const Index rival =
        random_.chance(0.5) ? small_ball() : near[random_.below(static_cast<Index>(near.size()))];
    if (rival == ball) return;
    balls_.set(rival, middle.data(), balls_.radii[ball]);
    displace(balls_, rival, 1, random_);
  }

 private:
  void send_to_hole(Index ball) {
    const Index probes = random_.few(std::min<Index>(3 * k_ + 8, 400));
    Balls points(n_);
    if (k_ == balls_.size()) {
      points = problem_.walls->sample(probes, random_);
    } else {  // inside the patch
      for (Index p = 0; p < probes; ++p) {
        points.add(balls_.center(random_.below(k_ - k_ / 4)), 0);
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
    return least(3 * k_, [&](Index i) { return balls_.radii[i]; });
  }

  Index stressed_ball() {
    return least(std::min<Index>(k_, 20), [&](Index i) {
      double relief = 0;
      for (Index j = 0; j < balls_.size(); ++j) {
        const double reach = balls_.radii[i] + balls_.radii[j];
        const double squared = squared_distance(n_, balls_.center(i), balls_.center(j));
        if (j != i && squared < reach * reach) relief -= std::pow(reach - std::sqrt(squared), 2);
      }
      return relief;
    });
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

  std::vector<Index> region(Index count) {
    return nearest(random_.chance(0.5) ? small_ball() : random_.below(k_), count);
  }

  const Problem& problem_;
  Balls& balls_;
  Random& random_;
  int n_;
  Index k_;  // the balls that are not pinned
};

bool all_alike(const Problem& problem) {
  for (Index i = 1; i < problem.size(); ++i) {
    if (!problem.alike(0, i)) return false;
  }
  return true;
}

}  // namespace

void jiggle(Balls& balls, Index pinned, double amplitude, Random& random) {
  for (Index i = 0; i < balls.size() - pinned; ++i) displace(balls, i, amplitude, random);
}

void make_move(const Problem& problem, Balls& balls, Index pinned, Random& random) {
  struct Choice {
    void (Mover::*move)();
    double share;
  };
  const std::array<Choice, 7> mix{{
      {&Mover::relocate, 3},
      {&Mover::relocate_any, 1},
      {&Mover::shake_all, 1},
      {&Mover::shake_region, 2},
      {&Mover::slide_row, 3},
      {&Mover::swap, all_alike(problem) ? 0.0 : 5.0},
      {&Mover::deflate, problem.by_volume() ? 4.0 : 0.0},
  }};
  double draw = 0;
  for (const Choice& choice : mix) draw += choice.share;
  draw *= random.uniform();
  Mover mover(problem, balls, pinned, random);
  for (const Choice& choice : mix) {
    draw -= choice.share;
    if (draw >= 0) continue;
    (mover.*choice.move)();
    break;
  }
  if (pinned == 0) problem.conform(balls);
}

}  // namespace malfatti
