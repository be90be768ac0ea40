#include "malfatti/search/hops/grafts.hpp"

#include <utility>

#include "malfatti/search/hops/moves.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/fusion.hpp"
#include "malfatti/search/starts/lattice.hpp"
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

// Its first `count` are the balls of least height, in no order.
template <class Height>
std::vector<Index> lowest_first(const Balls& balls, Index count, Height height) {
  std::vector<std::pair<double, Index>> heights(balls.size());
  for (Index i = 0; i < balls.size(); ++i) heights[i] = {height(balls.center(i)), i};
  std::nth_element(heights.begin(), heights.begin() + count, heights.end());
  std::vector<Index> order(balls.size());
  for (Index at = 0; at < balls.size(); ++at) order[at] = heights[at].second;
  return order;
}

// Without the balls around one of them, so that a fusion must take the other arrangement's there.
Balls pierced(const Balls& balls, Random& random) {
  const double* middle = balls.center(random.below(balls.size()));
  const auto count = static_cast<Index>((1 - random.log_uniform(kPierced)) * balls.size());
  std::vector<Index> kept = lowest_first(
      balls, count, [&](const double* x) { return -squared_distance(balls.dim, middle, x); });
  kept.resize(count);
  return balls.select(kept);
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
  const auto height = [&](const double* x) {
    return flat ? dot(n, direction.data(), x) : squared_distance(n, middle, x);
  };
  const std::vector<Index> leaving = lowest_first(balls, count, height);
  const std::vector<Index> coming = lowest_first(donor, count, height);
  for (Index at = 0; at < count; ++at)
    balls.set(leaving[at], donor.center(coming[at]), donor.radii[coming[at]]);
  return problem.occupy(balls);
}

// How the tries for one graft are made.
struct Grafter::Recipe {
  struct Seam {
    double give;
    Index loss;  // of balls, at most
  };

  enum class Source { kArchive, kHost, kLattice } source;
  bool shift;
  bool align;
  std::optional<Seam> seam;  // or else the cut is random
};

Grafter::Grafter(const Problem& problem, const Group& symmetries, OperatorSet operators,
                 const Stop& stop, Relaxer& relaxer)
    : problem_(problem),
      symmetries_(symmetries),
      operators_(operators),
      stop_(stop),
      relaxer_(relaxer),
      trust_in_fusion_(operators.has(Operator::kFusion) ? trust_in_fusion(problem) : 0) {}

double Grafter::chance(bool resumed) const {
  if (!operators_.has(Operator::kCrossover)) return kFusingChance * trust_in_fusion_;
  return std::lerp(resumed ? kResumedChance : kFreshChance, kFusingChance, trust_in_fusion_);
}

Grafter::Recipe Grafter::choose_recipe(const Archive& archive, Random& random) const {
  using enum Recipe::Source;
  std::optional<Recipe::Seam> seam;
  if (random.chance(trust_in_fusion_ * kSeamChance) || !operators_.has(Operator::kCrossover))
    seam = {.give = random.log_uniform(kGive), .loss = random.chance(kLossChance) ? 1 : 0};
  const bool own = archive.size() < 2 || random.chance(kOwnChance);
  const bool shift =
      own ? symmetries_.size() == 1 || random.chance(kOwnShiftChance) : random.chance(kShiftChance);
  const bool fresh = seam && random.chance(kGrainChance);
  return {.source = fresh ? kLattice : (own ? kHost : kArchive),
          .shift = shift && !fresh,
          .align = problem_.walls->count() == 1 && random.chance(kAlignChance),
          .seam = seam};
}

Balls Grafter::draw_donor(const Balls& host, const Archive& archive, const Recipe& recipe,
                          Random& random) const {
  using enum Recipe::Source;
  const auto mirrored = [&](const Balls& balls, Index first) {
    return symmetries_[first + random.below(std::ssize(symmetries_) - first)].moved(balls);
  };
  if (recipe.source == kHost && recipe.shift) return shifted(problem_, host, random);
  Balls donor;
  if (recipe.source == kLattice) {
    donor = lay_grain(*problem_.walls, host.size(), host.mean_radius(), random);
  } else {  // The identity comes first, and would only give the host back.
    donor = recipe.source == kHost ? mirrored(host, 1) : mirrored(archive.draw(random), 0);
  }
  if (recipe.align && donor.size() > 0) donor = aligned(std::move(donor), host, random);
  return recipe.shift ? shifted(problem_, std::move(donor), random) : donor;
}

std::optional<Balls> Grafter::joined(Balls host, Balls donor, const Recipe& recipe,
                                     Random& random) const {
  if (!recipe.seam) return graft(problem_, std::move(host), donor, random);
  const auto [give, loss] = *recipe.seam;
  // A whole packing as the donor would simply take the host's place, and any other may add nothing.
  const bool whole = recipe.source != Recipe::Source::kLattice && !recipe.shift;
  if (whole || loss > 0) host = pierced(host, random);
  if (whole) donor = pierced(donor, random);
  Fusion fusion = fuse(*problem_.walls, host, donor, give);
  if (fusion.balls.size() < problem_.size() - loss || fusion.newcomers < kFewestNewcomers)
    return std::nullopt;
  return recounted(problem_, std::move(fusion.balls), random);
}

std::pair<std::optional<Balls>, Operator> Grafter::best_graft(const Balls& host,
                                                              const Archive& archive,
                                                              Random& random) {
  const Recipe recipe = choose_recipe(archive, random);
  RelaxOptions brief{.softness = random.log_uniform(kSoftness.of(problem_)),
                     .tolerance = kTolerance,
                     .most_steps = kSteps};
  Index wanted = recipe.seam ? kSeams : static_cast<Index>(random.log_uniform(kTries));
  std::optional<Balls> best;
  for (Index donors = 0; donors < kMostDonors && wanted > 0 && !stop_.fired(); ++donors) {
    std::optional<Balls> child =
        joined(host, draw_donor(host, archive, recipe, random), recipe, random);
    if (!child) continue;
    --wanted;
    const double merit = relaxer_.relax(problem_, *child, brief).merit;
    if (merit <= brief.needed) continue;
    best = std::move(child);
    brief.needed = merit;  // so that later ones can be abandoned
  }
  return {std::move(best), recipe.seam ? Operator::kFusion : Operator::kCrossover};
}

}  // namespace malfatti
