#include "malfatti/search/operators.hpp"

#include <stdexcept>

#include "malfatti/support/rounding.hpp"
#include "malfatti/walls/box.hpp"

namespace malfatti {
namespace {

// A radius counts as unlike the median in proportion to their difference, and fully from this on.
constexpr double kUnlike = 0.03;
// The share of unlike balls over which disorder rises to 1. A few leave a lattice intact.
constexpr Range kUnlikeShare{0.02, 0.45};

bool always(const Problem& /*problem*/) { return true; }
bool unlike(const Problem& problem) { return !problem.all_alike(); }
bool by_volume(const Problem& problem) { return problem.by_volume(); }
bool untied(const Problem& problem) { return !problem.tied(); }
bool free_radii(const Problem& problem) { return problem.by_radii() && !problem.tied(); }
bool crystalline(const Problem& problem) { return problem.tied() && disorder(problem) < 1; }
bool has_pockets(const Problem& problem) {
  return crystalline(problem) && !problem.walls->convex();
}
bool disordered(const Problem& problem) { return disorder(problem) > 0; }
bool disordered_in_pockets(const Problem& problem) {
  return disordered(problem) && !problem.walls->convex();
}

// Under volume, balls are alike in size only if max_radius makes them so.
bool one_size(const Problem& problem) { return problem.by_radii() || problem.length < 1; }

// Few balls form no grains, and for very many the matching at a seam costs too much.
bool has_grains(const Problem& problem) {
  constexpr Range kBalls{50, 10'000};
  return crystalline(problem) && (problem.dim() == 2 || problem.dim() == 3) &&
         problem.size() > kBalls.low && problem.size() <= kBalls.high;
}

// A word has 64 bits, and at most half of all corners differ from each other along two axes.
bool fills_corners(const Problem& problem) {
  constexpr int kFewestDimensions = 6;
  constexpr double kMostBalls = 5000;
  const int n = problem.dim();
  return problem.by_radii() && n >= kFewestDimensions && n <= 64 && problem.size() > n &&
         !problem.periods().any() && problem.size() <= std::min(std::ldexp(1, n - 1), kMostBalls) &&
         (problem.walls->has_rounds() || !sides_of_box(*problem.walls).empty());
}

struct Row {
  std::string_view name;
  bool (*applies)(const Problem&);
};

// clang-format off
constexpr std::array<Row, kOperatorCount> kTable{{
    {"first_packing", always},
    {"selection",     always},
    {"hardening",     always},
    {"polish",        always},
    {"random",        always},
    {"lattice",       one_size},
    {"restart",       always},
    {"cooling",       disordered},
    {"reheating",     disordered},
    {"code",          fills_corners},
    {"relocate",      always},
    {"shake",         always},
    {"slide",         by_volume},
    {"swap",          unlike},
    {"heat",          free_radii},
    {"temper",        crystalline},
    {"crossover",     always},
    {"fusion",        has_grains},
    {"stiffening",    untied},
    {"tabu",          has_pockets},
    {"hard_hops",     crystalline},
    {"swap_hops",     disordered_in_pockets},
    {"refill",        by_volume},
}};
// clang-format on

}  // namespace

std::string_view name_of(Operator op) { return kTable[index_of(op)].name; }

Operator operator_named(std::string_view name) {
  for (std::size_t at = 0; at < kOperatorCount; ++at) {
    if (kTable[at].name == name) return static_cast<Operator>(at);
  }
  throw std::invalid_argument("no operator has that name");
}

OperatorSet::OperatorSet(const Problem& problem, const std::vector<Operator>& without) {
  for (std::size_t at = 0; at < kOperatorCount; ++at) present_[at] = kTable[at].applies(problem);
  for (const Operator op : without) present_.reset(index_of(op));
}

double disorder(const Problem& problem) {
  if (!problem.tied() || problem.all_alike()) return 0;
  std::vector<double> ratios = problem.ratios;
  const auto middle = ratios.begin() + problem.size() / 2;
  std::nth_element(ratios.begin(), middle, ratios.end());
  const double median = *middle;
  // By number or by volume, whichever is more.
  double number = 0;
  double volume = 0;
  double all_volume = 0;
  for (const double ratio : ratios) {
    const double unlikeness =
        std::min(std::abs(ratio - median) / std::max(kUnlike * median, kTiny), 1.0);
    const double own = std::pow(ratio, problem.dim());
    number += unlikeness;
    volume += unlikeness * own;
    all_volume += own;
  }
  return kUnlikeShare.share(std::max(number / problem.size(), volume / all_volume));
}

}  // namespace malfatti
