#include "malfatti/search/strategies/patches.hpp"

#include <utility>

#include "malfatti/search/arrangements/resize.hpp"
#include "malfatti/search/strategies/chain.hpp"

namespace malfatti {
namespace {

constexpr Index kPatchBallsPerDimension = 35;
constexpr double kPinnedRim = 3;      // in largest radii: what the free balls may come to touch
constexpr Range kPatchCount{8, 100};  // fewer are not worth it, and more would make a trial long
constexpr double kMostPatchChance = 0.7;
constexpr double kTwoDefectsChance = 0.3;  // A patch in two parts lets a move carry a ball far.
constexpr int kHopsPerPatch = 4;
// The losses of all patches add up. So each accepts less than the walk by this factor, and the
// whole accepts more.
constexpr double kPatchThresholdFactor = 3;

// How far each ball is from being one of a perfect lattice: by its size if that is free, and
// otherwise by its overlaps.
std::vector<double> misfits(const Problem& problem, const Balls& balls) {
  std::vector<double> measures = problem.tied() ? stresses(problem, balls) : balls.radii;
  const double mean = std::accumulate(measures.begin(), measures.end(), 0.0) / balls.size();
  for (double& measure : measures) measure = (measure - mean) * (measure - mean);
  return measures;
}

// So many balls around two, which may be the same, and then those to be pinned.
std::vector<Index> cut_patch(const Balls& balls, Index one, Index other, Index size) {
  std::vector<double> gaps(balls.size());
  with_dimension(balls.dim, [&](auto n) {
    for (Index i = 0; i < balls.size(); ++i) {
      const double squared = std::min(squared_distance(n, balls.center(i), balls.center(one)),
                                      squared_distance(n, balls.center(i), balls.center(other)));
      gaps[i] = std::sqrt(squared) - balls.radii[i];
    }
  });
  std::vector<Index> members = lowest(balls.size(), size, [&](Index i) { return gaps[i]; });
  const double edge = gaps[members.back()];
  double largest = 0;
  for (const Index i : members) {
    largest = std::max(largest, balls.radii[i]);
    gaps[i] = kInfinity;
  }
  for (Index i = 0; i < balls.size(); ++i) {
    if (gaps[i] <= edge + kPinnedRim * largest) members.push_back(i);
  }
  return members;
}

Index patch_size(const Problem& problem) { return kPatchBallsPerDimension * problem.dim(); }

}  // namespace

double Patches::chance() const {
  return std::min(kMostPatchChance,
                  1 - kPatchCount.low * patch_size(work_.problem) / work_.problem.size());
}

std::optional<Optimum> Patches::mend(const Optimum& whole, double threshold) {
  const Problem& problem = work_.problem;
  Random& random = work_.random;
  std::vector<double> odds = misfits(problem, whole.balls);
  std::partial_sum(odds.begin(), odds.end(), odds.begin());
  const auto defect = [&] {
    return std::lower_bound(odds.begin(), odds.end() - 1, random.uniform() * odds.back()) -
           odds.begin();
  };
  Balls balls = whole.balls;
  bool changed = false;
  const Index count = std::min<Index>(problem.size() / patch_size(problem), kPatchCount.high);
  for (Index patch = 0; patch < count && !work_.stop.fired(); ++patch) {
    const Index one = defect();
    const Index other = random.chance(kTwoDefectsChance) ? defect() : one;
    changed |= mend_one(balls, one, other, whole.softness, threshold / kPatchThresholdFactor);
  }
  if (!changed) return std::nullopt;
  return settle(work_, problem, std::move(balls),
                {.softness = whole.softness,
                 .needed = whole.relaxed.merit - kPatchThresholdFactor * threshold});
}

// Returns whether the patch changed.
bool Patches::mend_one(Balls& balls, Index one, Index other, double softness, double threshold) {
  const Index size = patch_size(work_.problem);
  const std::vector<Index> members = cut_patch(balls, one, other, size);
  const Problem part = work_.problem.select(members);
  RelaxOptions options{.softness = softness, .pinned = std::ssize(members) - size};
  std::optional<Optimum> here = settle(work_, part, balls.select(members), options);
  if (!here) return false;
  const double before = here->relaxed.merit;
  const double same = same_merit(work_.problem, softness);
  Chain chain(threshold, same, kHopsPerPatch);
  for (int hop = 0; hop < kHopsPerPatch; ++hop) {
    chain.accept(here->relaxed.merit);
    options.needed = chain.propose(work_.random);
    if (Hopper::Hop next = hopper_.hop(part, *here, options); next.found)
      here = std::move(next.found);
  }
  if (std::abs(here->relaxed.merit - before) < same) return false;
  for (Index at = 0; at < size; ++at)
    balls.set(members[at], here->balls.center(at), here->balls.radii[at]);
  return true;
}

}  // namespace malfatti
