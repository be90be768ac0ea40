#include "malfatti/search/moves/donors.hpp"

#include <utility>

#include "malfatti/support/rounding.hpp"

namespace malfatti {
namespace {

constexpr double kOwnChance = 0.3;  // that the host is its own donor
constexpr Range kAnyShift{0.3, 3};  // in radii
constexpr Index kMostDonors = 20;
// Children are compared after a few steps at this softness.
constexpr Range kFreeChildSoftness{0.3, 0.7};
constexpr Range kTiedChildSoftness{0.02, 0.15};
constexpr Index kChildSteps = 24;

// From a ball to one of its nearest, which in a lattice is a period.
Point lattice_step(const Balls& balls, Index from, Random& random) {
  const int n = balls.dim;
  const std::vector<Index> near = lowest(balls.size(), n + 2, [&](Index i) {
    return squared_distance(n, balls.center(i), balls.center(from));
  });
  const Index to = near[std::ssize(near) - 1 - random.below(std::ssize(near) - 1)];
  Point step(balls.center(to), balls.center(to + 1));
  add_scaled(n, -1, balls.center(from), step.data());
  return step;
}

// At right angles to each other, along the rows around a ball of the inner half.
Balls lattice_axes(const Balls& balls, Random& random) {
  const int n = balls.dim;
  const Index inner = lowest(balls.size(), 1 + random.below(balls.size() / 2), [&](Index i) {
                        return dot(n, balls.center(i), balls.center(i));
                      }).back();
  Balls axes(n);
  for (int attempt = 0; attempt < 3 * n && axes.size() < n - 1; ++attempt)
    add_axis(axes, lattice_step(balls, inner, random), balls.radii[inner]);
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
  if (random.chance(0.5)) {
    const double length = random.log_uniform(kAnyShift) * problem.length;
    for (double& entry : shift) entry = length * random.normal();
  }
  std::vector<Index> inside;
  for (Index i = 0; i < balls.size(); ++i) {
    add_scaled(balls.dim, 1, shift.data(), balls.center(i));
    problem.periods().wrap(balls.center(i));
    if (problem.walls->clears(balls.center(i), balls.radii[i] / 3)) inside.push_back(i);
  }
  return balls.select(inside);
}

}  // namespace

Donors::Donors(Workspace& work, const Balls& host, const Archive& archive)
    : work_(work), host_(host), archive_(archive) {
  if (archive.size() < 2 || work.random.chance(kOwnChance))
    kind_ =
        work.symmetries.size() > 1 && work.random.chance(0.5) ? Kind::kMirrored : Kind::kShifted;
}

Balls Donors::draw() {
  Random& random = work_.random;
  if (kind_ == Kind::kShifted) return shifted(work_.problem, host_, random);
  const bool own = kind_ == Kind::kMirrored;
  const Index first = own ? 1 : 0;  // The identity comes first, and would only give the host back.
  const Isometry& symmetry =
      work_.symmetries[first + random.below(std::ssize(work_.symmetries) - first)];
  Balls donor = symmetry.moved(own ? host_ : archive_.draw(random));
  const Walls& walls = *work_.problem.walls;
  return walls.count() == 1 && walls.has_rounds() ? aligned(std::move(donor), host_, random)
                                                  : donor;
}

std::optional<Balls> Donors::best_child(Index wanted,
                                        const std::function<std::optional<Balls>(Balls)>& join) {
  const Problem& problem = work_.problem;
  RelaxOptions brief{.softness = work_.random.log_uniform(problem.tied() ? kTiedChildSoftness
                                                                         : kFreeChildSoftness),
                     .tolerance = kLooseTolerance,
                     .most_steps = kChildSteps};
  std::optional<Balls> best;
  for (Index donors = 0; donors < kMostDonors && wanted > 0 && !work_.stop.fired(); ++donors) {
    std::optional<Balls> child = join(draw());
    if (!child) continue;
    --wanted;
    const double merit = work_.relaxer.relax(problem, *child, brief).merit;
    if (merit <= brief.needed) continue;
    best = std::move(child);
    brief.needed = merit;  // so that later ones can be abandoned
  }
  return best;
}

}  // namespace malfatti
