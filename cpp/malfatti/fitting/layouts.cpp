#include "malfatti/fitting/layouts.hpp"

#include <numbers>
#include <utility>

#include "malfatti/search/arrangements/lattice.hpp"
#include "malfatti/search/arrangements/motifs.hpp"
#include "malfatti/search/arrangements/rows.hpp"
#include "malfatti/support/rounding.hpp"
#include "malfatti/walls/box.hpp"

namespace malfatti {
namespace {

constexpr int kMostDimensions = 12;
constexpr int kMostLattices = 600;
// In queries of the walls. The second is for one lattice, whose box may be nearly empty.
constexpr double kQueriesPerBall = 120;
constexpr Range kQueries{4e4, 4e6};
constexpr double kMostRows = 2e6;
constexpr double kDensestChance = 0.85;  // or else any motif, since a small container may prefer it
constexpr double kCornerChance = 0.6;    // for each axis, that a ball is pushed along it to a wall
constexpr double kTurnedChance = 0.2;    // that the layers do not lie along the first wall

// A motif along orthonormal axes, with its first site at the anchor.
class PlacedLattice {
 public:
  PlacedLattice(const Walls& walls, const Motif& motif, Balls axes, Point anchor, double radius)
      : walls_(walls),
        motif_(motif),
        axes_(std::move(axes)),
        anchor_(std::move(anchor)),
        radius_(radius) {
    for (int axis = 0; axis < walls.dim(); ++axis) span_axis(axis);
  }

  // Calls `found(x, step, count)` for each run of balls along the last axis, until it returns
  // false. Adds to `queries`.
  template <class Found>
  void visit_runs(double& queries, const Stop& stop, Found found) const {
    const int n = walls_.dim();
    const double rows =
        std::accumulate(repeats_.begin(), repeats_.end() - 1,
                        static_cast<double>(motif_.sites.size()), std::multiplies());
    if (!(rows > 0 && rows <= kMostRows && repeats_.back() < 1e15)) return;
    const Cell ends(repeats_.begin(), repeats_.end() - 1);
    Point start(n);
    Index visited = 0;
    for (const Cell& site : motif_.sites) {
      Cell cell(n - 1);
      do {
        start = anchor_;
        for (int a = 0; a < n; ++a) {
          const double periods = first_[a] + (a < n - 1 ? static_cast<double>(cell[a]) : 0);
          add_scaled(n, (periods * motif_.period[a] + site[a]) * steps_[a], axes_.center(a),
                     start.data());
        }
        if (!visit_row(start, queries, found) || (++visited % 256 == 0 && stop.fired())) return;
      } while (advance(cell, ends));
    }
  }

 private:
  // Along an axis that wraps, the motif is stretched to repeat a whole number of times.
  void span_axis(int axis) {
    const int n = walls_.dim();
    const double* along = axes_.center(axis);
    const double step = 2 * radius_ * motif_.steps[axis];
    const double period = step * motif_.period[axis];
    double low = -dot(n, along, anchor_.data());
    double high = low;
    double side = 0;
    for (int d = 0; d < n; ++d) {
      low += std::min(along[d] * walls_.lower()[d], along[d] * walls_.upper()[d]);
      high += std::max(along[d] * walls_.lower()[d], along[d] * walls_.upper()[d]);
      if (walls_.periods().wraps(d)) side += std::abs(along[d]) * walls_.periods().side(d);
    }
    first_.push_back(side > 0 ? 0 : std::floor(low / period));
    repeats_.push_back(side > 0 ? std::floor(side / period)
                                : std::floor(high / period) - first_.back() + 1);
    steps_.push_back(side > 0 ? side / std::max(repeats_.back(), 1.0) / motif_.period[axis] : step);
  }

  // The clearance changes no faster than the point moves, so one query settles many points.
  template <class Found>
  bool visit_row(const Point& start, double& queries, Found& found) const {
    const int n = walls_.dim();
    const double pitch = steps_.back() * motif_.period.back();
    const double slack = 4 * kEps * (1 + std::sqrt(dot(n, start.data(), start.data())));
    Point step(n);
    add_scaled(n, pitch, axes_.center(n - 1), step.data());
    Point x(n);
    for (Index at = 0, end = static_cast<Index>(repeats_.back()); at < end; ++queries) {
      for (int d = 0; d < n; ++d) x[d] = start[d] + static_cast<double>(at) * step[d];
      const double spare = walls_.clearance(x.data()) - radius_ + slack;
      const double alike =
          std::min(std::abs(spare) * (1 - 1e-9) / pitch, static_cast<double>(end - at - 1));
      const Index count = 1 + static_cast<Index>(alike);
      if (spare >= 0 && !found(x, step, count)) return false;
      at += count;
    }
    return true;
  }

  const Walls& walls_;
  const Motif& motif_;
  Balls axes_;
  Point anchor_;
  double radius_;
  Point steps_;    // of the motif's grid
  Point first_;    // in periods from the anchor
  Point repeats_;  // of the motif
};

// The first ones have a ball where the largest would be, which a container may hold nowhere else.
PlacedLattice draw_lattice(const Walls& walls, const std::vector<Motif>& all, double radius,
                           int number) {
  const int n = walls.dim();
  Random random(0, number);
  const bool central = number < 2 * std::ssize(all);
  // The densest are the chequered one and, in space, the last.
  const Index densest = n == 3 && random.chance(0.6) ? std::ssize(all) - 1 : std::min(n - 1, 1);
  const Index motif = central                         ? number / 2
                      : random.chance(kDensestChance) ? densest
                                                      : random.below(std::ssize(all));
  Point anchor = walls.sample(1, random).centers;
  Point outward(n);
  const Touch touch =
      walls.touch(n, walls.nearest(anchor.data()).wall, anchor.data(), outward.data());
  add_scaled(n, touch.distance - radius, outward.data(), anchor.data());
  Balls axes =
      choose_axes(walls, random, dot(n, outward.data(), outward.data()) > 0.5 ? &outward : nullptr);
  if (central) std::fill(anchor.begin(), anchor.end(), 0.0);
  for (int axis = 0; axis < n; ++axis) {
    if (central ? number % 2 == 1 : random.chance(kCornerChance))
      slide_to_wall(walls, radius, axes.center(axis), anchor);
  }
  if (n > 1 && random.chance(kTurnedChance))
    std::swap_ranges(axes.center(0), axes.center(1), axes.center(1 + random.below(n - 1)));
  return {walls, all[motif], std::move(axes), std::move(anchor), radius};
}

Balls best_lattice(const Walls& walls, double radius, Index most, const Stop& stop) {
  Balls balls(walls.dim());
  if (walls.dim() > kMostDimensions) return balls;
  const std::vector<Motif> all = motifs(walls.dim());
  std::pair<Index, int> best{0, 0};
  double queries = 0;
  const Stop never;
  for (int number = 0; number < kMostLattices && best.first < most; ++number) {
    const bool enough = queries > kQueries.clamp(kQueriesPerBall * static_cast<double>(best.first));
    if ((number >= 2 * std::ssize(all) && enough) || (best.first > 0 && stop.fired())) break;
    Index count = 0;
    draw_lattice(walls, all, radius, number)
        .visit_runs(queries, best.first > 0 ? stop : never,
                    [&](const Point& /*x*/, const Point& /*step*/, Index run) {
                      return (count += run) < most;
                    });
    if (count > best.first) best = {count, number};
  }
  if (best.first == 0) return balls;
  draw_lattice(walls, all, radius, best.second)
      .visit_runs(queries, never, [&](const Point& x, const Point& step, Index run) {
        for (Index at = 0; at < run && balls.size() < most; ++at) {
          balls.add(x.data(), radius);
          add_scaled(balls.dim, static_cast<double>(at), step.data(),
                     balls.center(balls.size() - 1));
        }
        return balls.size() < most;
      });
  return balls;
}

// Rows along a side of a rectangle, each either staggered against the last or square upon it. A
// staggered row may hold one less, so a square step can gain a ball for the room that it costs.
Balls mixed_rows(const Side& along, const Side& across, double radius, Index most) {
  const double diameter = 2 * radius;
  const double rise = std::numbers::sqrt3 * radius;
  const double full = std::floor(along.length() / diameter);
  const double height = across.length() - diameter;
  Balls balls(2);
  if (along.wraps || across.wraps || full < 1 || height < 0 ||
      full * (height / rise + 1) > static_cast<double>(most))
    return balls;
  const double staggered = std::floor(along.length() / diameter - 0.5);
  // Staggered steps come in twos, there and back. Eight square ones cost a whole row.
  const auto staggers = [&](int squares) {
    return std::floor((height - squares * diameter) / rise);
  };
  const auto count = [&](int squares) {
    const double steps = staggers(squares);
    return steps < 0
               ? 0
               : (1 + squares + std::floor(steps / 2)) * full + std::ceil(steps / 2) * staggered;
  };
  int squares = 0;
  for (int more = 1; more < 16; ++more) squares = count(more) > count(squares) ? more : squares;
  Point x(2);
  for (int row = 0; row <= squares + staggers(squares); ++row) {
    const int steps = std::max(row - squares, 0);
    for (int at = 0; at < (steps % 2 == 0 ? full : staggered); ++at) {
      x = {0, 0};
      add_scaled(2, along.span.back + radius * (1 + 2 * at + steps % 2), along.axis.data(),
                 x.data());
      add_scaled(2, across.span.back + radius + (row - steps) * diameter + steps * rise,
                 across.axis.data(), x.data());
      balls.add(x.data(), radius);
    }
  }
  return balls;
}

}  // namespace

void slide_to_wall(const Walls& walls, double radius, const double* direction, Point& x) {
  const int n = walls.dim();
  const Point from = x;
  const double furthest = distance(n, walls.lower().data(), walls.upper().data());
  const double least = radius - 8 * kEps * (1 + furthest);  // It may be sliding along a wall.
  const auto clears = [&](double length) {
    for (int d = 0; d < n; ++d) x[d] = from[d] + length * direction[d];
    return length <= furthest && walls.clears(x.data(), least);
  };
  double fits = 0;
  double fails = radius;
  if (clears(0)) {
    while (clears(fails)) fits = std::exchange(fails, fails + std::max(radius, fails / 16));
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (fits + fails) / 2;
      (clears(middle) ? fits : fails) = middle;
    }
  }
  // It stops short of the wall by what it was allowed to cross it. Along a period it stays.
  clears(fails >= furthest ? 0 : std::max(fits - (radius - least), 0.0));
}

Balls best_layout(const Walls& walls, double radius, Index most, const Stop& stop) {
  Balls best = best_lattice(walls, radius, most, stop);
  const auto offer = [&](Balls balls) {
    if (balls.size() > best.size()) best = std::move(balls);
  };
  const std::vector<Side> sides = sides_of_box(walls);
  if (sides.empty() || best.size() >= most) return best;
  offer(most_rows(walls, radius, best.size(), most));
  for (int axis = 0; axis < 2 && sides.size() == 2; ++axis)
    offer(mixed_rows(sides[axis], sides[1 - axis], radius, 2 * most));
  best.centers.resize(std::min(best.size(), most) * best.dim);
  best.radii.assign(std::min(best.size(), most), radius);
  return best;
}

}  // namespace malfatti
