#include "malfatti/search/arrangements/rows.hpp"

#include <numbers>
#include <set>

#include "malfatti/search/arrangements/cells.hpp"
#include "malfatti/walls/box.hpp"

namespace malfatti {
namespace {

constexpr int kMostBoxDimensions = 6;
// Numbers of rows tried for each lattice and each way round; in the plane, the root of this.
constexpr double kChoices = 400;

// The points of an integer grid that repeat `sites` with this period.
struct Motif {
  Cell period;
  std::vector<Cell> sites;
  Point steps;  // of the grid before it is stretched, in diameters

  // As a double, because it may be huge.
  [[nodiscard]] double count(const Cell& rows) const {
    double total = 0;
    for (const Cell& site : sites) {
      double product = 1;
      for (std::size_t a = 0; a < rows.size(); ++a) {
        const Index repeats = (rows[a] - site[a] + period[a] - 1) / period[a];
        product *= static_cast<double>(repeats);
      }
      total += product;
    }
    return total;
  }

  // From a point to those that may be the nearest, however the grid is stretched.
  [[nodiscard]] std::set<Cell> arms() const {
    std::set<Cell> found;
    for (std::size_t a = 0; a < period.size(); ++a) {
      Cell arm(period.size());
      arm[a] = period[a];
      found.insert(arm);
    }
    for (const Cell& site : sites) {
      for (const Cell& other : sites) {
        Cell arm(period.size());
        for (std::size_t a = 0; a < arm.size(); ++a) {
          const Index apart = std::abs(site[a] - other[a]);
          arm[a] = std::min(apart, period[a] - apart);
        }
        if (site != other) found.insert(arm);
      }
    }
    return found;
  }
};

// Cubic, chequered (staggered rows in the plane), body-centred, and hexagonal layers in space.
std::vector<Motif> motifs(int n) {
  using std::numbers::sqrt2;
  using std::numbers::sqrt3;
  std::vector<Motif> all{{Cell(n, 1), {Cell(n)}, Point(n, 1)}};
  if (n == 1) return all;
  Motif chequered{Cell(n, 2), {}, n == 2 ? Point{sqrt3 / 2, 0.5} : Point(n, 1 / sqrt2)};
  Cell cell(n);
  do {
    if (std::accumulate(cell.begin(), cell.end(), Index{0}) % 2 == 0)
      chequered.sites.push_back(cell);
  } while (advance(cell, chequered.period));
  all.push_back(chequered);
  if (n > 2)
    all.push_back({Cell(n, 2), {Cell(n), Cell(n, 1)}, Point(n, std::max(1 / std::sqrt(n), 0.5))});
  if (n == 3)
    all.push_back(
        {{2, 6, 2}, {{0, 0, 0}, {0, 3, 1}, {1, 1, 1}, {1, 4, 0}}, {sqrt2 / sqrt3, sqrt3 / 6, 0.5}});
  return all;
}

struct Layout {
  Motif motif;
  std::vector<Side> sides;
  Cell rows;
  double radius = 0;

  // Along an axis that wraps, the rows must repeat the motif a whole number of times.
  void set_rows(std::size_t axis, Index at_least) {
    const Index period = sides[axis].wraps ? motif.period[axis] : 1;
    rows[axis] = (at_least + period - 1) / period * period;
  }

  [[nodiscard]] double step(std::size_t axis, double size) const {
    if (sides[axis].wraps) return sides[axis].length() / static_cast<double>(rows[axis]);
    return (sides[axis].length() - 2 * size) /
           static_cast<double>(std::max<Index>(rows[axis] - 1, 1));
  }

  [[nodiscard]] bool holds(double size, const std::set<Cell>& arms) const {
    return std::all_of(arms.begin(), arms.end(), [&](const Cell& arm) {
      double squared = 0;
      for (std::size_t a = 0; a < arm.size(); ++a) {
        if (arm[a] >= rows[a] && !sides[a].wraps) return true;  // no two points are that far apart
        squared += std::pow(arm[a] * step(a, size), 2);
      }
      return squared >= 4 * size * size;
    });
  }

  [[nodiscard]] Balls balls() const {
    const auto n = static_cast<int>(rows.size());
    Balls all(n);
    Point x(n);
    Cell cell(n);
    Cell site(n);
    do {
      for (int a = 0; a < n; ++a) site[a] = cell[a] % motif.period[a];
      if (std::find(motif.sites.begin(), motif.sites.end(), site) == motif.sites.end()) continue;
      std::fill(x.begin(), x.end(), 0.0);
      for (int a = 0; a < n; ++a) {
        add_scaled(n, sides[a].span.back + radius + cell[a] * step(a, radius), sides[a].axis.data(),
                   x.data());
      }
      all.add(x.data(), radius);
    } while (advance(cell, rows));
    return all;
  }
};

// The largest value from `low` to `high` that passes, given that `low` does.
template <class Test>
double largest_passing(double low, double high, Test passes) {
  if (passes(high)) return high;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    (passes(middle) ? low : high) = middle;
  }
  return low;
}

// Tries the numbers of rows around those of the unstretched lattice. The last axis takes the rest.
void improve(Layout layout, Index count, Layout& best) {
  const auto n = std::ssize(layout.sides);
  const auto wanted = static_cast<double>(count);
  const auto unstretched = [&](double size) {
    Cell rows(n);
    for (Index a = 0; a < n; ++a) {
      const double room = std::max(layout.sides[a].length() - 2 * size, 0.0);
      rows[a] =
          1 + static_cast<Index>(std::min(room / (2 * size * layout.motif.steps[a]), 6 * wanted));
    }
    return rows;
  };
  const Cell middle = unstretched(largest_passing(
      0, 1, [&](double size) { return layout.motif.count(unstretched(size)) >= wanted; }));
  const std::set<Cell> arms = layout.motif.arms();
  const auto width = static_cast<Index>(std::pow(kChoices, 1.0 / std::max<Index>(n - 1, 2)));
  Cell choice(n - 1);
  layout.rows = middle;
  do {
    for (Index a = 0; a + 1 < n; ++a)
      layout.set_rows(a, std::max<Index>(middle[a] - width / 2, 1) + choice[a]);
    Index too_few = 0;
    Index enough = count * layout.motif.period.back();
    while (too_few + 1 < enough) {
      layout.rows.back() = (too_few + enough) / 2;
      (layout.motif.count(layout.rows) < wanted ? too_few : enough) = layout.rows.back();
    }
    layout.set_rows(n - 1, enough);
    if (!layout.holds(best.radius * (1 + 1e-12), arms)) continue;
    layout.radius =
        largest_passing(best.radius, 1, [&](double size) { return layout.holds(size, arms); });
    if (layout.radius > best.radius) best = layout;
  } while (advance(choice, Cell(n - 1, width)));
}

}  // namespace

Balls best_rows(const Walls& walls, Index count) {
  if (walls.dim() > kMostBoxDimensions) return Balls(walls.dim());
  const std::vector<Side> sides = sides_of_box(walls);
  if (sides.empty()) return Balls(walls.dim());
  Layout best;
  for (const Motif& motif : motifs(walls.dim())) {
    Cell order(sides.size());
    std::iota(order.begin(), order.end(), 0);
    do {
      Layout layout{motif, {}, {}};
      for (const Index side : order) layout.sides.push_back(sides[side]);
      improve(layout, count, best);
    } while (sides.size() <= 3 && std::next_permutation(order.begin(), order.end()));
  }
  return best.radius > 0 ? best.balls() : Balls(walls.dim());
}

}  // namespace malfatti
