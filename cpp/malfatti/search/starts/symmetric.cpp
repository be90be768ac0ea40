#include "malfatti/search/starts/symmetric.hpp"

#include "malfatti/search/settings.hpp"

namespace malfatti {

using namespace settings::symmetric;

namespace {

// Images of one ball that would overlap deeply become one ball, on the mirror or axis between them.
void add_orbit(Point x, double radius, const Group& group, double merge, Balls& balls) {
  const int n = balls.dim;
  Point image(n);
  for (int round = 0; round < kMergingRounds; ++round) {
    Point sum(n);
    double count = 0;
    for (const Isometry& isometry : group) {
      isometry.apply(x.data(), image.data());
      if (distance(n, x.data(), image.data()) > merge * radius) continue;
      add_scaled(n, 1, image.data(), sum.data());
      ++count;
    }
    if (count < 2) break;
    for (int d = 0; d < n; ++d) x[d] = sum[d] / count;
  }
  const Index first = balls.size();
  for (const Isometry& isometry : group) {
    isometry.apply(x.data(), image.data());
    bool known = false;
    for (Index i = first; i < balls.size(); ++i)
      known = known || distance(n, balls.center(i), image.data()) < kSamePlace * radius;
    if (!known) balls.add(image.data(), radius);
  }
}

// The sector holds what is nearer to some point than to its images.
Balls repeat_sector(const Balls& balls, const Group& group, Random& random) {
  const int n = balls.dim;
  const Index chosen = random.below(balls.size());
  Point apex(balls.center(chosen), balls.center(chosen + 1));
  for (double& entry : apex) entry += balls.radii[chosen] * random.normal();
  Balls rivals(n, std::ssize(group));
  for (Index g = 0; g < rivals.size(); ++g) group[g].apply(apex.data(), rivals.center(g));
  const double merge = random.uniform(kMergeWithin);
  const double overhang = random.uniform(kOverhang);
  Balls result(n);
  for (Index i = 0; i < balls.size(); ++i) {
    const double* x = balls.center(i);
    const double own = squared_distance(n, x, apex.data());
    bool inside = true;
    for (Index g = 1; g < rivals.size() && inside; ++g) {
      const double slack =
          2 * overhang * balls.radii[i] * distance(n, apex.data(), rivals.center(g));
      inside = own <= squared_distance(n, x, rivals.center(g)) + slack;
    }
    if (inside) add_orbit({x, x + n}, balls.radii[i], group, merge, result);
  }
  return result;
}

}  // namespace

Group draw_subgroup(const Group& symmetries, int dim, Random& random) {
  if (symmetries.size() == 1) return symmetries;
  while (true) {  // One of the mirrors will always do.
    Group generators;
    do {
      generators.push_back(symmetries[1 + random.below(std::ssize(symmetries) - 1)]);
    } while (random.chance(kAnotherGeneratorChance));
    Group group = generate(dim, generators, kLargestGroup);
    if (!group.empty()) return group;
  }
}

Balls symmetrised(const Balls& balls, const Group& group, Random& random) {
  const auto miss = [&](const Balls& found) { return std::abs(found.size() - balls.size()); };
  Balls best(balls.dim);
  for (int attempt = 0; attempt < kSectorAttempts && miss(best) > 0; ++attempt) {
    Balls found = repeat_sector(balls, group, random);
    if (miss(found) < miss(best)) best = std::move(found);
  }
  return best.size() > 0 ? best : balls;
}

}  // namespace malfatti
