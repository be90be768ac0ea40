#include "malfatti/search/hops/grafts.hpp"

#include <utility>

#include "malfatti/search/settings.hpp"
#include "malfatti/support/rounding.hpp"

namespace malfatti {

using namespace settings::grafts;

namespace {

// From a ball to one of its nearest, which in a lattice is a period.
Point lattice_step(const Balls& balls, Index from, Random& random) {
  const int n = balls.dim;
  Index to = from;
  double least = kInfinity;
  for (Index i = 0; i < balls.size(); ++i) {
    const double squared = squared_distance(n, balls.center(i), balls.center(from));
    if (i == from || squared >= least) continue;
    if (const double blurred = squared * random.uniform(kTieBreak); blurred < least)
      std::tie(to, least) = std::tie(i, blurred);
  }
  Point step(balls.center(to), balls.center(to + 1));
  add_scaled(n, -1, balls.center(from), step.data());
  return step;
}

// At right angles to each other, along the rows around a ball that is mostly far from the walls.
Balls lattice_axes(const Balls& balls, Random& random) {
  const int n = balls.dim;
  const auto height = [&](Index i) { return dot(n, balls.center(i), balls.center(i)); };
  Index inner = random.below(balls.size());
  for (int entrant = 1; entrant < kInnerEntrants; ++entrant) {
    if (const Index other = random.below(balls.size()); height(other) < height(inner))
      inner = other;
  }
  Balls axes(n);
  for (int attempt = 0; attempt < kAxisAttempts * n && axes.size() < n - 1; ++attempt) {
    add_axis(axes, lattice_step(balls, inner, random), balls.radii[inner]);
  }
  return axes;
}

// In a ball a lattice may point anywhere, so the donor is mirrored until its rows follow the
// host's.
Balls aligned(Balls donor, const Balls& host, Random& random) {
  const int n = host.dim;
  const Balls wanted = lattice_axes(host, random);
  Balls axes = lattice_axes(donor, random);
  for (Index a = 0; a < std::min(wanted.size(), axes.size()); ++a) {
    Point normal(axes.center(a), axes.center(a + 1));
    add_scaled(n, -1, wanted.center(a), normal.data());
    if (dot(n, normal.data(), normal.data()) < kTiny) continue;
    const Isometry mirror = Isometry::reflection(normal, 0);
    axes = mirror.moved(axes);
    donor = mirror.moved(donor);
  }
  return donor;
}

// A shift by a period moves the faults of a lattice, and any other makes a new one. The balls that
// it takes out of the container are dropped.
Balls shifted(const Problem& problem, Balls balls, Random& random) {
  Point shift = lattice_step(balls, random.below(balls.size()), random);
  if (random.chance(kAnyShiftChance)) {
    const double length = random.log_uniform(kShift) * problem.length;
    for (double& entry : shift) entry = length * random.normal();
  }
  std::vector<Index> inside;
  for (Index i = 0; i < balls.size(); ++i) {
    add_scaled(balls.dim, 1, shift.data(), balls.center(i));
    if (problem.walls->clears(balls.center(i), kLeastClearance * balls.radii[i]))
      inside.push_back(i);
  }
  return balls.select(inside);
}

// How the donors for one graft are made.
struct Donors {
  bool own;  // from the host itself, and not from the archive
  bool shift;
  bool align;
};

Donors choose_donors(const Problem& problem, const Archive& archive, const Group& symmetries,
                     Random& random) {
  const bool own = archive.size() < 2 || random.chance(kOwnChance);
  const bool shift =
      own ? symmetries.size() == 1 || random.chance(kOwnShiftChance) : random.chance(kShiftChance);
  return {own, shift, problem.walls->count() == 1 && random.chance(kAlignChance)};
}

Balls draw_donor(const Problem& problem, const Balls& host, const Archive& archive,
                 const Group& symmetries, Donors kind, Random& random) {
  if (kind.own && kind.shift) return shifted(problem, host, random);
  const Balls& source = kind.own ? host : archive.draw(random);
  // The identity comes first, and would only give the host back.
  const Index first = kind.own ? 1 : 0;
  Balls donor = symmetries[first + random.below(std::ssize(symmetries) - first)].moved(source);
  if (kind.align) donor = aligned(std::move(donor), host, random);
  return kind.shift ? shifted(problem, std::move(donor), random) : donor;
}

}  // namespace

Balls graft(const Problem& problem, Balls balls, const Balls& donor, Random& random) {
  const int n = balls.dim;
  // The region is a ball around a centre, or else a half-space.
  const double* middle = balls.center(random.below(balls.size()));
  const bool flat = random.chance(kHalfSpaceChance);
  Point direction(n);
  for (double& entry : direction) entry = random.normal();
  if (random.chance(kAlongWallChance))
    problem.walls->touch(n, problem.walls->nearest(middle).wall, middle, direction.data());
  const auto count = static_cast<Index>(random.uniform(kShare) * donor.size());
  const auto deepest_first = [&](const Balls& whole) {
    std::vector<std::pair<double, Index>> heights(whole.size());
    for (Index i = 0; i < whole.size(); ++i) {
      const double* x = whole.center(i);
      heights[i] = {flat ? dot(n, direction.data(), x) : squared_distance(n, middle, x), i};
    }
    std::nth_element(heights.begin(), heights.begin() + count, heights.end());
    return heights;
  };
  const auto leaving = deepest_first(balls);
  const auto coming = deepest_first(donor);
  for (Index at = 0; at < count; ++at)
    balls.set(leaving[at].second, donor.center(coming[at].second), donor.radii[coming[at].second]);
  return problem.occupy(balls);
}

Balls best_graft(const Problem& problem, const Balls& balls, const Archive& archive,
                 const Group& symmetries, Relaxer& relaxer, Random& random) {
  const Donors kind = choose_donors(problem, archive, symmetries, random);
  RelaxOptions brief{.softness = random.log_uniform(kSoftness.of(problem)),
                     .tolerance = kTolerance,
                     .most_steps = kSteps};
  Balls best = balls;
  for (auto left = static_cast<Index>(random.log_uniform(kTries)); left > 0; --left) {
    const Balls donor = draw_donor(problem, balls, archive, symmetries, kind, random);
    Balls child = graft(problem, balls, donor, random);
    const double merit = relaxer.relax(problem, child, brief).merit;
    if (merit > brief.needed) std::tie(best, brief.needed) = std::pair(std::move(child), merit);
  }
  return best;
}

}  // namespace malfatti
