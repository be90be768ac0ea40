// A new ball destroys some holes, and every hole that it creates touches it. So a queue of holes
// stays complete if each new ball is probed all round, and stale holes are weeded out when they
// reach the front. Probes go between the ball's contacts, which finds every hole of a triangle,
// and in some random directions, which finds nearly all holes elsewhere.
#include "malfatti/search/arrangements/greedy.hpp"

#include <array>
#include <queue>
#include <utility>

#include "malfatti/geometry/pairs.hpp"
#include "malfatti/room/holes.hpp"
#include "malfatti/support/rounding.hpp"

namespace malfatti {
namespace {

// Random probes around a ball, besides those between its contacts.
constexpr int kSurveyProbesPerDimension = 6;  // around each ball that was given
// Among more given balls, a sample of the holes must do for those that are to be put in.
constexpr Index kMostSurveyed = 48'000;  // their number times n cubed
constexpr Index kFewestSampledHoles = 10'000;
constexpr Index kSampledHolesPerBall = 4;
// Above two dimensions, where contacts miss some holes.
constexpr int kSpaceProbesPerDimension = 2;
constexpr int kMostSpaceProbes = 8;
constexpr Index kEarlyProbes = 100;  // shared out by rank, since the first balls matter most
// A symmetric hole has more gaps than a simplex has faces.
constexpr int kSymmetricProbesPerDimension = 6;
constexpr int kMostSymmetricProbes = 18;
constexpr double kProbeNoise = 1e-3;      // breaks ties between contacts
constexpr double kProbeDistance = 1.001;  // just outside the ball
constexpr double kProbeGuess = 0.5;       // at the radius of the hole
constexpr int kSlowDimensions = 10;  // above this, or among images, the clock is read at each probe
// Walls that are not convex have pockets, which take more probes, and random seeds.
constexpr Index kPocketProbes = 3;
constexpr Index kFewestSeeds = 200;
constexpr Index kSeedsPerBall = 4;
constexpr Index kMostSeeds = 100'000;
constexpr double kSeedOptimism = 4;  // a seed's hole may be this many times its clearance
constexpr double kRoomForTwo = 1.5;  // in radii of the ball that is put into the hole
// When the queue of holes runs dry, random points are tried.
constexpr Index kLastResortProbes = 8;
constexpr double kLastResortGuess = 0.1;  // in inradii
// Probes around one ball often find the same hole. Tolerances are relative to its radius.
constexpr Index kRecentHoles = 16;
constexpr double kSameRadius = 1e-9;
constexpr double kSameCentre = 1e-6;
constexpr double kAtCap = 1e-12;
// In inradii, and near the rounding of the coordinates.
constexpr double kSmallestHole = 1e-13;
constexpr double kSmallestGuess = 1e-12;
// Tied radii are sized by bisection. Each step is a whole fill, so many balls get fewer.
constexpr double kSizePrecision = 1e-6;
constexpr Index kManyBalls = 1000;
constexpr double kManyBallsSizePrecision = 1e-2;

constexpr Index kMostSurveyedAgain = 5000;
constexpr Index kSurveySample = 150;
constexpr Index kFewHoles = 3;  // such as the ends of a tube have

constexpr double kUnexplored = -1;

class Filler {
 public:
  Filler(const Walls& walls, Index wanted, const Balls& placed, Random& random, const Stop& stop)
      : walls_(walls),
        wanted_(wanted),
        stop_(stop),
        random_(random),
        index_(placed, walls.periods()),
        finder_(walls_, index_),
        holes_(walls_.dim()) {}

  [[nodiscard]] const Balls& balls() const { return index_.balls(); }

  [[nodiscard]] Index holes_found() const { return holes_.size(); }

  // Finds the first holes. `cap` is the first ball's largest radius.
  void survey(double cap) {
    std::vector<Index> all(balls().size());
    std::iota(all.begin(), all.end(), 0);
    survey_beside(all, kSmallestHole, cap);
  }

  // Finds some of the holes, with one probe beside each of so many balls.
  void sample_holes(Index probes) {
    const Index count = balls().size();
    for (Index p = 0; p < probes && !stop_.fired(); ++p) probe_around(p * count / probes, {}, 1);
  }

  // Adds the largest ball that fits, up to `cap`, and returns its radius. One that needs only
  // `at_most` takes the whole hole, unless it would leave much of it.
  double add(double cap, double at_most = kInfinity) {
    const double earlier_cap = std::exchange(cap_, cap);
    Point x(walls_.dim());
    double radius = std::max(take_largest_hole(x, cap != earlier_cap), 0.0);
    if (radius > kRoomForTwo * at_most && at_most > 0)
      radius = finder_.inflate(x.data(), at_most, at_most);
    place(x, radius);
    return radius;
  }

  // Finds the holes beside these balls, and in pockets, that take a radius from `least` to `cap`.
  void survey_beside(const std::vector<Index>& exposed, double least, double cap) {
    cap_ = cap;
    least_ = least;
    Point origin(walls_.dim());
    if (balls().size() == 0) consider(origin, std::min(cap, 1.0));
    for (const Index i : exposed) {
      if (stop_.fired()) break;
      probe_around(i, contacts_of(i), kSurveyProbesPerDimension * walls_.dim());
    }
    if (!walls_.convex()) scatter_seeds();
  }

  // Calls `choose(size of the largest hole up to cap)`, and adds a ball of the radius that it
  // returns. Returns false if that is 0.
  template <class Choose>
  bool add_chosen(double cap, Choose choose) {
    const double earlier_cap = std::exchange(cap_, cap);
    Point x(walls_.dim());
    const double hole = take_largest_hole(x, cap != earlier_cap);
    const double radius = choose(hole);
    if (radius == 0) return false;
    // Against one side, it leaves the rest of the hole in one piece.
    Point aside = x;
    if (hole > radius * (1 + kSameCentre) &&
        finder_.inflate(aside.data(), radius, radius) >= radius * (1 - kAtCap))
      x = aside;
    place(x, radius);
    return true;
  }

 private:
  void place(const Point& x, double radius) {
    const std::vector<double> contacts = finder_.contact_directions();
    index_.add(x.data(), radius);
    const Index count = balls().size();
    const int n = walls_.dim();
    const bool symmetric = static_cast<Index>(contacts.size()) != n * (n + 1);
    const Index extra =
        (n <= 2 ? 0 : std::min(kSpaceProbesPerDimension * n, kMostSpaceProbes)) +
        kEarlyProbes / (count + 2) + (walls_.convex() ? 0 : kPocketProbes) +
        (symmetric ? std::min(kSymmetricProbesPerDimension * n, kMostSymmetricProbes) : 0);
    if (radius > 0 && count < wanted_) probe_around(count - 1, contacts, extra);
  }

  // Where walls are not convex, there are holes that touch no ball. Random points find them. Each
  // waits in the queue unexplored, since most will be covered before their turn comes.
  void scatter_seeds() {
    const Balls seeds =
        walls_.sample(std::min(kFewestSeeds + kSeedsPerBall * wanted_, kMostSeeds), random_);
    const double largest =
        std::min(cap_, walls_.clearance(Point(walls_.dim()).data())) * (1 - kSameCentre);
    for (Index s = 0; s < seeds.size(); ++s) {
      const double room = finder_.clearance(seeds.center(s));
      if (room <= 0) continue;
      queue_.emplace(std::min(kSeedOptimism * room, largest), -holes_.size());
      holes_.add(seeds.center(s), kUnexplored);
    }
  }

  double take_largest_hole(Point& x, bool cap_changed) {
    for (bool resampled = false;; resampled = true) {
      while (!queue_.empty()) {
        const auto [radius, age] = queue_.top();
        queue_.pop();
        std::copy_n(holes_.center(-age), walls_.dim(), x.begin());
        const double room = finder_.clearance(x.data());
        if (holes_.radii[-age] != kUnexplored &&
            room >= std::min(radius, cap_) * (1 - kSameRadius)) {
          if (cap_changed || radius > cap_) queue_.emplace(radius, age);  // some of it may be left
          return finder_.inflate(x.data(), std::max(std::min(room, cap_), kSmallestGuess), cap_);
        }
        if (room > 0) consider(x, room);
      }
      if (resampled) break;
      const Balls points = walls_.sample(kLastResortProbes, random_);
      for (Index p = 0; p < points.size(); ++p) {
        std::copy_n(points.center(p), walls_.dim(), x.begin());
        consider(x, kLastResortGuess);
      }
    }
    // There is no room at all, as on a line: a point on the boundary will do.
    x = walls_.sample_boundary(random_);
    return 0;
  }

  // Queues the hole around x, unless one of the latest probes found it already.
  void consider(Point& x, double guess) {
    const double radius = finder_.inflate(x.data(), std::max(guess, kSmallestGuess), cap_);
    if (!(radius > least_)) return;
    for (Index h = std::max<Index>(holes_.size() - kRecentHoles, 0); h < holes_.size(); ++h) {
      if (std::abs(holes_.radii[h] - radius) < kSameRadius * radius &&
          distance(holes_.dim, holes_.center(h), x.data()) < kSameCentre * radius) {
        return;
      }
    }
    // Of equal holes the oldest comes first, so that capped balls stay together.
    queue_.emplace(radius >= cap_ * (1 - kAtCap) ? cap_ : radius, -holes_.size());
    holes_.add(x.data(), radius);
  }

  std::vector<double> contacts_of(Index ball) {
    Point x(balls().center(ball), balls().center(ball + 1));
    const double radius = std::max(balls().radii[ball], kSmallestGuess);
    finder_.inflate(x.data(), radius, kInfinity, ball);
    return finder_.contact_directions();
  }

  void probe_around(Index ball, const std::vector<double>& contacts, Index extra) {
    const int n = walls_.dim();
    const Index touched = std::min<Index>(static_cast<Index>(contacts.size()) / n, n + 1);
    const double radius = balls().radii[ball];
    Point direction(n);
    for (Index probe = 0; probe < touched + extra; ++probe) {
      if ((n > kSlowDimensions || walls_.periods().any()) && stop_.fired()) return;
      for (double& entry : direction) entry = kProbeNoise * random_.normal();
      for (Index c = 0; c < touched && probe < touched; ++c) {
        if (c != probe) add_scaled(n, 1.0, &contacts[c * n], direction.data());
      }
      Point x(balls().center(ball), balls().center(ball + 1));
      const double length = std::sqrt(dot(n, direction.data(), direction.data()));
      add_scaled(n, kProbeDistance * radius / length, direction.data(), x.data());
      consider(x, std::min(kProbeGuess * radius, cap_));
    }
  }

  const Walls& walls_;
  Index wanted_;
  const Stop& stop_;
  Random& random_;
  BallIndex index_;
  HoleFinder finder_;
  double cap_ = kInfinity;
  double least_ = kSmallestHole;
  Balls holes_;
  std::priority_queue<std::pair<double, Index>> queue_;  // radius, and minus the index in holes_
};

// Places the balls with radii up to `caps`. With `all_or_nothing`, gives up on the first ball that
// falls short of its cap. Balls not placed by then, or before `stop`, are points on the boundary.
Solution fill(const Problem& problem, const std::vector<double>& caps, const Balls& placed,
              bool all_or_nothing, Random& random, const Stop& stop) {
  const std::vector<Index> ranking = problem.ranking();
  Filler filler(*problem.walls, problem.size(), placed, random, stop);
  if (placed.size() < problem.size()) filler.survey(caps[ranking[placed.size()]]);
  for (Index rank = placed.size(); rank < problem.size(); ++rank) {
    const double cap = caps[ranking[rank]];
    if (filler.add(cap) < cap * (1 - kSameRadius) && all_or_nothing) return {};
    if (stop.fired()) break;
  }

  Balls balls(problem.dim(), problem.size());
  for (Index rank = 0; rank < problem.size(); ++rank) {
    if (rank < filler.balls().size()) {
      balls.set(ranking[rank], filler.balls().center(rank), filler.balls().radii[rank]);
      continue;
    }
    balls.set(ranking[rank], problem.walls->sample_boundary(random).data(), 0);
  }
  return shrunk_to_fit(problem, std::move(balls));
}

// Bisects for the largest size below `fails` at which `fill_at` places all balls.
template <class FillAt>
Solution at_largest_size(const Problem& problem, double fails, const Stop& stop, FillAt fill_at) {
  double fits = 0;
  double size = fails;
  Solution best;
  const double precision = problem.size() <= kManyBalls ? kSizePrecision : kManyBallsSizePrecision;
  while (fits < fails * (1 - precision) && size > kSmallestGuess) {
    Solution attempt = fill_at(size);
    const bool placed = attempt.balls.size() > 0;
    if (placed && attempt.value >= best.value) best = std::move(attempt);
    if (stop.fired()) break;
    (placed ? fits : fails) = size;
    size = fits > 0 ? (fits + fails) / 2 : size / 2;
  }
  return best;
}

// The first balls may leave the last ones no room for their lower bounds or for the spacing, as
// when one fills a disc. All are then capped, as little as will do.
Solution fill_leaving_room(const Problem& problem, Random& random, const Stop& stop) {
  const double least = *std::min_element(problem.lower.begin(), problem.lower.end());
  const auto fill_at = [&](double size) {
    std::vector<double> caps = problem.upper;
    for (Index i = 0; i < problem.size(); ++i)
      caps[i] = std::min(caps[i], std::max(least + size, problem.lower[i]));
    Solution attempt = fill(problem, caps, Balls(problem.dim()), false, random, stop);
    return attempt.feasible() ? attempt : Solution();
  };
  return fill_at(0).feasible() ? at_largest_size(problem, 1 - least, stop, fill_at) : Solution();
}

// The balls that may have a hole beside them: all but those inside a dense lattice of this radius.
// Those with the fewest neighbours come first.
std::vector<Index> exposed(const Walls& walls, const Balls& placed, double radius) {
  constexpr double kShell = 1.2;
  constexpr std::array kKissingNumbers{2, 6, 12, 24};
  std::vector<int> neighbours(placed.size());
  const auto alike = [&](double own) { return own <= radius * kShell; };
  const bool known =
      walls.dim() <= std::ssize(kKissingNumbers) && std::ranges::all_of(placed.radii, alike);
  if (known) {
    Balls shells = placed;
    for (double& own : shells.radii) own *= kShell;
    std::vector<Pair> pairs;
    find_pairs(shells, walls.periods(), pairs);
    for (const auto [i, j, image] : pairs) {
      ++neighbours[i];
      ++neighbours[j];
    }
  }
  std::vector<Index> balls =
      lowest(placed.size(), placed.size(), [&](Index i) { return neighbours[i]; });
  std::erase_if(
      balls, [&](Index i) { return known && neighbours[i] >= kKissingNumbers[walls.dim() - 1]; });
  return balls;
}

// The first few, and as many spread over the others.
std::vector<Index> sample_of(const std::vector<Index>& balls) {
  std::vector<Index> sample(balls.begin(), balls.begin() + kSurveySample);
  for (Index at = 0; at < kSurveySample; ++at)
    sample.push_back(
        balls[kSurveySample + at * (std::ssize(balls) - kSurveySample) / kSurveySample]);
  return sample;
}

}  // namespace

Filling fill_holes(const Walls& walls, const Balls& placed, const std::vector<double>& radii,
                   const Stop& stop) {
  if (radii.empty() || stop.fired()) return {{}, placed};
  // The first part that is left from each place on, with paths that shorten as they are followed.
  std::vector<Index> skips(radii.size() + 1);
  std::iota(skips.begin(), skips.end(), 0);
  const auto first_left = [&](Index part) {
    while (skips[part] != part) part = skips[part] = skips[skips[part]];
    return part;
  };
  const double rounding =
      2 * kEps * (1 + distance(walls.dim(), walls.lower().data(), walls.upper().data()));
  std::vector<Index> parts;
  const auto choose = [&](double hole) {
    const Index part =
        first_left(std::lower_bound(radii.begin(), radii.end(), hole + rounding, std::greater()) -
                   radii.begin());
    if (part == std::ssize(radii)) return 0.0;
    skips[part] = part + 1;
    parts.push_back(part);
    return radii[part];
  };
  Random random(0);
  Filler filler(walls, placed.size() + std::ssize(radii), placed, random, stop);
  const auto any_left = [&] { return parts.size() < radii.size() && !stop.fired(); };
  std::vector<Index> beside = exposed(walls, placed, radii.back());
  // Probes are dear in space, and along a tube all find the same nothing. So a sample goes first.
  if (walls.dim() > 2 && std::ssize(beside) > 4 * kSurveySample) {
    filler.survey_beside(sample_of(beside), radii.back() - 2 * rounding, radii.front());
    if (filler.holes_found() < kFewHoles) beside.clear();
  }
  // Probes miss a few holes, so it looks again for as long as that finds any.
  do {
    const Index before = filler.balls().size();
    filler.survey_beside(beside, radii.back() - 2 * rounding, radii[first_left(0)]);
    while (any_left() && filler.add_chosen(radii[first_left(0)], choose)) {
    }
    if (filler.balls().size() == before) break;
    beside.resize(std::min(filler.balls().size() - before, kMostSurveyedAgain));
    std::iota(beside.begin(), beside.end(), before);
  } while (any_left());
  return {std::move(parts), filler.balls()};
}

Solution greedy(const Problem& problem, const Stop& stop) {
  Random random(0);
  if (problem.tied()) {
    const double largest = problem.common_size(problem.upper) * (1 - kAtCap);
    return at_largest_size(problem, largest, stop, [&](double size) {
      return fill(problem, problem.tied_radii(size), Balls(problem.dim()), true, random, stop);
    });
  }
  Solution plain = complete_greedily(problem, Balls(problem.dim()), random, stop);
  return plain.feasible() || stop.fired() ? plain : fill_leaving_room(problem, random, stop);
}

Solution complete_greedily(const Problem& problem, const Balls& placed, Random& random,
                           const Stop& stop) {
  return fill(problem, problem.upper, placed, false, random, stop);
}

Balls put_into_holes(const Walls& walls, const Balls& placed, const std::vector<double>& radii,
                     Random& random, const Stop& stop) {
  if (radii.empty()) return placed;
  Filler filler(walls, placed.size() + std::ssize(radii), placed, random, stop);
  if (placed.size() * std::pow(placed.dim, 3) <= kMostSurveyed) {
    filler.survey(kInfinity);
  } else {
    filler.sample_holes(std::min(placed.size(), kFewestSampledHoles) +
                        kSampledHolesPerBall * std::ssize(radii));
  }
  Balls balls = placed;
  for (const double radius : radii) {
    if (stop.fired()) {
      balls.add(walls.sample_boundary(random).data(), radius);
      continue;
    }
    filler.add(kInfinity, radius);
    balls.add(filler.balls().center(balls.size()), radius);
  }
  return balls;
}

}  // namespace malfatti
