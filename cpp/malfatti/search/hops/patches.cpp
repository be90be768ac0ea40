#include "malfatti/search/hops/patches.hpp"

#include <utility>

#include "malfatti/geometry/pairs.hpp"
#include "malfatti/search/settings.hpp"

namespace malfatti {

using namespace settings::patches;

namespace {

// How far each ball is from being one of a perfect lattice: by its size if that is free, and
// otherwise by its overlaps.
std::vector<double> misfits(const Problem& problem, const Balls& balls) {
  std::vector<double> measures = balls.radii;
  if (problem.tied()) {
    std::vector<Link> pairs;
    find_pairs(balls, pairs);
    std::fill(measures.begin(), measures.end(), 0.0);
    for (const auto [i, j] : pairs) {
      const double overlap =
          balls.radii[i] + balls.radii[j] - distance(balls.dim, balls.center(i), balls.center(j));
      measures[i] += overlap * overlap;
      measures[j] += overlap * overlap;
    }
  }
  const double mean = std::accumulate(measures.begin(), measures.end(), 0.0) / balls.size();
  for (double& measure : measures) measure = (measure - mean) * (measure - mean);
  return measures;
}

struct Patch {
  std::vector<Index> members;  // the pinned ones last
  Index pinned = 0;
};

// Around two balls, which may be the same. If they are not, a move can carry a ball far.
Patch cut_patch(const Balls& balls, Index one, Index other, Index size) {
  std::vector<std::pair<double, Index>> gaps(balls.size());
  with_dimension(balls.dim, [&](auto n) {
    for (Index i = 0; i < balls.size(); ++i) {
      const double squared = std::min(squared_distance(n, balls.center(i), balls.center(one)),
                                      squared_distance(n, balls.center(i), balls.center(other)));
      gaps[i] = {std::sqrt(squared) - balls.radii[i], i};
    }
  });
  std::partial_sort(gaps.begin(), gaps.begin() + size, gaps.end());
  Patch patch;
  double largest = 0;
  for (Index at = 0; at < size; ++at) {
    patch.members.push_back(gaps[at].second);
    largest = std::max(largest, balls.radii[gaps[at].second]);
  }
  for (Index at = size; at < balls.size(); ++at) {
    if (gaps[at].first > gaps[size - 1].first + kPinnedRim * largest) continue;
    patch.members.push_back(gaps[at].second);
    ++patch.pinned;
  }
  return patch;
}

}  // namespace

Index patch_size(int dim) { return kFreeBallsPerDimension * dim; }

bool mend_patches(const Problem& problem, Balls& balls, const HopOptions& options, Hopper& hopper,
                  Random& random, const Stop& stop) {
  std::vector<double> odds = misfits(problem, balls);
  std::partial_sum(odds.begin(), odds.end(), odds.begin());
  const auto defect = [&] {
    return std::lower_bound(odds.begin(), odds.end() - 1, random.uniform() * odds.back()) -
           odds.begin();
  };
  const double same = same_merit(problem, options.softness);
  const Index size = patch_size(balls.dim);
  bool changed = false;
  for (Index left = std::min(balls.size() / size, kMostPatches); left > 0 && !stop.fired();
       --left) {
    const Index one = defect();
    const Patch patch =
        cut_patch(balls, one, random.chance(kTwoDefectsChance) ? defect() : one, size);
    const Problem part = problem.select(patch.members);
    std::optional<Optimum> here = hopper.settle(
        part, balls.select(patch.members), {.softness = options.softness, .pinned = patch.pinned});
    if (!here) continue;
    const double before = here->relaxed.merit;
    for (int hop = 0; hop < kHopsPerPatch; ++hop) {
      std::optional<Optimum> found =
          hopper.hop(part, *here,
                     {options.softness, options.threshold * kThresholdShare, patch.pinned}, random);
      if (found) here = std::move(found);
    }
    if (std::abs(here->relaxed.merit - before) < same) continue;
    changed = true;
    for (Index at = 0; at < size; ++at) {
      balls.set(patch.members[at], here->balls.center(at), here->balls.radii[at]);
    }
  }
  return changed;
}

}  // namespace malfatti
