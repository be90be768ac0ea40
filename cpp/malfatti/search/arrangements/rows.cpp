#include "malfatti/search/arrangements/rows.hpp"

#include <utility>

#include "malfatti/search/arrangements/motifs.hpp"
#include "malfatti/walls/box.hpp"

namespace malfatti {
namespace {

constexpr int kMostBoxDimensions = 6;
// Numbers of rows tried for each lattice and each way round; in the plane, the root of this.
constexpr double kChoices = 400;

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

// Its radius is 0 if there is none.
Layout best_layout_of(const Walls& walls, Index count) {
  Layout best;
  if (walls.dim() > kMostBoxDimensions) return best;
  const std::vector<Side> sides = sides_of_box(walls);
  if (sides.empty()) return best;
  for (const Motif& motif : motifs(walls.dim())) {
    Cell order(sides.size());
    std::iota(order.begin(), order.end(), 0);
    do {
      Layout layout{motif, {}, {}};
      for (const Index side : order) layout.sides.push_back(sides[side]);
      improve(layout, count, best);
    } while (sides.size() <= 3 && std::next_permutation(order.begin(), order.end()));
  }
  return best;
}

}  // namespace

Balls best_rows(const Walls& walls, Index count) {
  const Layout best = best_layout_of(walls, count);
  return best.radius > 0 ? best.balls() : Balls(walls.dim());
}

Balls most_rows(const Walls& walls, double radius, Index known, Index most) {
  Layout best;
  // The strides double until one fails, and then halve.
  Index too_many = most + 1;
  for (Index stride = 1; known + 1 < too_many; stride *= 2) {
    const Index count = too_many > most ? std::min(known + stride, most) : (known + too_many) / 2;
    Layout layout = best_layout_of(walls, count);
    if (layout.radius < radius) {
      too_many = count;
      continue;
    }
    known = static_cast<Index>(layout.motif.count(layout.rows));
    best = std::move(layout);
  }
  return best.radius > 0 ? best.balls() : Balls(walls.dim());
}

}  // namespace malfatti
