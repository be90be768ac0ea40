#include "malfatti/search/arrangements/lattice.hpp"

#include <array>
#include <numbers>
#include <utility>

#include "malfatti/search/arrangements/cells.hpp"

namespace malfatti {
namespace {

constexpr int kMostDimensions = 16;  // beyond this, two points along each axis are too many
constexpr double kLoosePatternChance = 0.05;  // for the cubic one, and as much for the body-centred
constexpr double kHexagonalChance = 0.85;  // for each stacked layer, or else it is a stacking fault
constexpr int kExtentRounds = 12;
constexpr double kAnchoredChance = 0.7;     // within round walls; in an outline, always
constexpr double kLayerNoise = 0.8;         // added or taken before rounding the number of layers
constexpr Range kLeastClearance{0.2, 0.9};  // in radii: points nearer to a wall are dropped
// A count this many layers off may do: the rest are vacancies or extras.
constexpr double kMissPerLayer = 0.7;
// The radius is adjusted until the count is near. Large lattices are dear, and get fewer attempts.
constexpr int kAttempts = 10;
constexpr Index kLargeCount = 20'000;
constexpr int kFillAttempts = 14;  // for the radius at which a lattice just holds the balls
constexpr int kEmptyAttempts = 2;  // after so many, an empty lattice ends the fitting
constexpr double kCorrection =
    0.8;  // of the change that the count suggests, so as not to overshoot
constexpr double kLargestRadius = 0.999;  // just inside the inscribed ball

// A grid that lies mostly outside the container is not worth scanning.
Index most_points(Index count) { return 100 * count + 2000; }

// Each is a rule for which points of an integer grid to keep.
enum class Pattern {
  kCubic,
  kChequered,     // even coordinate sum: hexagonal in the plane, face-centred in space
  kBodyCentred,   // all coordinates even or all odd
  kSquareLayers,  // the same rule in space, face-centred with the rows of its layers along the axes
  kStacked,       // hexagonal layers in space, each shifted by a third of a row
};

Pattern choose_pattern(int dim, Random& random) {
  using enum Pattern;
  if (dim == 1 || random.chance(kLoosePatternChance)) return kCubic;
  if (dim > 2 && random.chance(kLoosePatternChance)) return kBodyCentred;
  return dim == 3 ? std::array{kChequered, kSquareLayers, kStacked}[random.below(3)] : kChequered;
}

// The grid's step along an axis, in diameters.
double grid_step(Pattern pattern, int dim, int axis) {
  using std::numbers::sqrt2;
  using std::numbers::sqrt3;
  if (pattern == Pattern::kCubic) return 1;
  if (pattern == Pattern::kBodyCentred) return std::max(1 / std::sqrt(dim), 0.5);
  if (pattern == Pattern::kSquareLayers) return axis == 0 ? 1 / sqrt2 : 0.5;
  if (pattern == Pattern::kStacked) return axis == 0 ? sqrt2 / sqrt3 : axis == 1 ? sqrt3 / 6 : 0.5;
  if (dim == 2) return axis == 0 ? sqrt3 / 2 : 0.5;
  return 1 / sqrt2;
}

// After how many steps along an axis the pattern repeats.
int grid_period(Pattern pattern, int axis) {
  if (pattern == Pattern::kCubic) return 1;
  return pattern == Pattern::kStacked && axis == 1 ? 6 : 2;
}

// Those of the coordinates, in any order, since only they can follow the axes that wrap.
Balls cell_axes(int dim, Random& random) {
  Balls axes(dim, dim);
  const std::vector<Index> order = lowest(dim, dim, [&](Index /*d*/) { return random.uniform(); });
  for (int axis = 0; axis < dim; ++axis) axes.center(axis)[order[axis]] = 1;
  return axes;
}

// How far along an axis a ball can go: advance, move to the middle of the cross-section, repeat.
double extent(const Walls& walls, const Balls& axes, int axis, double sign, double radius) {
  const int n = walls.dim();
  Point x(n);
  double reach = 0;
  for (int round = 0; round < kExtentRounds; ++round) {
    const auto [back, ahead] = walls.chord(x.data(), axes.center(axis), radius);
    const double advance = sign > 0 ? ahead : back;
    const double reached = dot(n, x.data(), axes.center(axis)) + advance;
    if (round > 0 && std::abs(reached - reach) < 1e-3 * radius) return reached;
    reach = reached;
    add_scaled(n, 0.95 * advance, axes.center(axis), x.data());  // which leaves room to move across
    for (int across = 0; across < n; ++across) {
      if (across == axis) continue;
      const auto [low, high] = walls.chord(x.data(), axes.center(across), radius);
      add_scaled(n, (low + high) / 2, axes.center(across), x.data());
    }
  }
  return reach;
}

class Lattice {
 public:
  Lattice(const Walls& walls, Random& random)
      : walls_(walls),
        random_(random),
        axes_(choose_axes(walls, random)),
        pattern_(choose_pattern(walls.dim(), random)) {
    if (walls.has_outline() || (!walls.flat() && random.chance(kAnchoredChance)))
      drop_anchor(random.chance(0.5));
  }

  // The densest pattern, against a wall.
  void make_plain() {
    pattern_ = walls_.dim() == 1 ? Pattern::kCubic : Pattern::kChequered;
    drop_anchor(true);
  }

  // Empty if the grid would have more than `most` points. Unless `whole`, walls may cut the balls.
  Balls lay(double radius, Index most, bool whole = false) {
    const int n = walls_.dim();
    Point low(n);
    Point step(n);
    Cell counts(n);
    double total = 1;
    for (int axis = 0; axis < n; ++axis) {
      const double wanted = 2 * radius * grid_step(pattern_, n, axis);
      const double side = wrapping_side(axis);
      const Rows rows = side > 0          ? around(axis, side, wanted, whole)
                        : anchor_.empty() ? stretched(axis, radius, wanted)
                                          : anchored(axis, radius, wanted);
      total *= rows.count;
      if (total > static_cast<double>(most)) return Balls(n);
      low[axis] = rows.low;
      step[axis] = rows.step;
      counts[axis] = static_cast<Index>(rows.count);
    }
    phase_ = anchor_.empty() ? random_.below(2) : 0;
    stack_layers(counts[0]);

    Balls balls(n);
    const double least_clearance = (whole ? 1 - 1e-12 : random_.uniform(kLeastClearance)) * radius;
    Cell cell(n);
    Point x(n);
    do {
      if (!keeps(cell)) continue;
      std::fill(x.begin(), x.end(), 0.0);
      for (int axis = 0; axis < n; ++axis) {
        add_scaled(n, low[axis] + step[axis] * cell[axis], axes_.center(axis), x.data());
      }
      if (walls_.clears(x.data(), least_clearance)) balls.add(x.data(), radius);
    } while (advance(cell, counts));
    return balls;
  }

 private:
  struct Rows {
    double low;
    double step;
    double count;
  };

  // 0 if the axis does not wrap.
  [[nodiscard]] double wrapping_side(int axis) const {
    const Periods& periods = walls_.periods();
    double side = 0;
    for (const int d : periods.axes()) side += axes_.center(axis)[d] * periods.side(d);
    return side;
  }

  // The pattern repeats a whole number of times. Whole balls allow it only to be stretched.
  Rows around(int axis, double side, double step, bool whole) {
    const double period = grid_period(pattern_, axis);
    const double repeats = side / (step * period);
    const double noise = whole ? 0 : 0.5 + random_.uniform(-1, 1) * kLayerNoise / period;
    const double count = period * std::max(std::floor(repeats + noise), 1.0);
    // Where not even one period fits, a single layer does.
    return whole && repeats < 1 ? Rows{0, side, 1} : Rows{-side / 2, side / count, count};
  }

  // A whole number of rows spans the container.
  Rows stretched(int axis, double radius, double step) {
    const double low = extent(walls_, axes_, axis, -1, radius);
    const double span = extent(walls_, axes_, axis, 1, radius) - low;
    const double whole =
        std::max(std::round(span / step + random_.uniform(-1, 1) * kLayerNoise), 0.0);
    return {low, span / std::max(whole, 1.0), whole + 1};
  }

  // Where no two walls are parallel there is nothing to stretch for. The lattice keeps its shape,
  // and has a ball at the anchor: anywhere, or against a wall with its first layer along it.
  void drop_anchor(bool against_wall) {
    const int n = walls_.dim();
    anchor_ = walls_.sample(1, random_).centers;
    inward_.assign(n, 0);
    if (!against_wall) return;
    Point outward(n);
    const Touch touch =
        walls_.touch(n, walls_.nearest(anchor_.data()).wall, anchor_.data(), outward.data());
    add_scaled(n, touch.distance, outward.data(), anchor_.data());
    add_scaled(n, -1, outward.data(), inward_.data());
    if (dot(n, outward.data(), outward.data()) > 0) axes_ = choose_axes(walls_, random_, &outward);
  }

  [[nodiscard]] Rows anchored(int axis, double radius, double step) const {
    const int n = walls_.dim();
    const double* along = axes_.center(axis);
    double low = 0;
    double high = 0;
    for (int d = 0; d < n; ++d) {
      low += std::min(along[d] * walls_.lower()[d], along[d] * walls_.upper()[d]);
      high += std::max(along[d] * walls_.lower()[d], along[d] * walls_.upper()[d]);
    }
    const double through = dot(n, along, anchor_.data()) + radius * dot(n, along, inward_.data());
    low = through - 2 * step * std::ceil((through - low) / (2 * step));  // which keeps the parity
    return {low, step, std::floor((high - low) / step) + 1};
  }

  // Mostly the hexagonal close packing, which wastes least at the sides, with stacking faults.
  void stack_layers(Index layers) {
    shifts_.assign(1, 0);
    Index turn = 1;
    while (pattern_ == Pattern::kStacked && static_cast<Index>(shifts_.size()) < layers) {
      shifts_.push_back((shifts_.back() + turn + 6) % 6);
      if (random_.chance(kHexagonalChance)) turn = -turn;
    }
  }

  [[nodiscard]] bool keeps(const Cell& cell) const {
    switch (pattern_) {
      case Pattern::kChequered:
        return std::accumulate(cell.begin(), cell.end(), phase_) % 2 == 0;
      case Pattern::kBodyCentred:
      case Pattern::kSquareLayers:
        return std::all_of(cell.begin() + 1, cell.end(),
                           [&](Index c) { return (c + cell[0] + phase_) % 2 == 0; });
      case Pattern::kStacked: {
        const Index row = cell[1] + 6 - shifts_[cell[0]];
        return row % 3 == 0 && (row / 3 + cell[2] + shifts_[cell[0]] + phase_) % 2 == 0;
      }
      default:
        return true;
    }
  }

  const Walls& walls_;
  Random& random_;
  Balls axes_;
  Pattern pattern_;
  Point anchor_;  // empty for a stretched lattice
  Point inward_;
  Index phase_ = 0;
  std::vector<Index> shifts_;
};

}  // namespace

Balls choose_axes(const Walls& walls, Random& random, const Point* first) {
  const int n = walls.dim();
  if (walls.periods().any()) return cell_axes(n, random);
  Balls axes(n);
  if (first != nullptr) axes.add(first->data(), 0);
  Point axis(n);
  for (int attempt = 0; axes.size() < n; ++attempt) {
    const Point x = walls.sample(1, random).centers;
    // If near walls give no new direction, any wall may, and at last anything.
    const Index wall = attempt < 2 * n ? walls.nearest(x.data()).wall : random.below(walls.count());
    walls.touch(n, wall, x.data(), axis.data());
    if (attempt > 20 * n) axis[random.below(n)] += 1;
    add_axis(axes, axis, 1e-3);
  }
  return axes;
}

Balls fit_lattice(const Walls& walls, Index count, double radius, Random& random) {
  const int n = walls.dim();
  if (n > kMostDimensions) return Balls(n);
  Lattice lattice(walls, random);
  const double layer = balls_per_layer(count, n);
  const Index tolerance = random.few(static_cast<Index>(kMissPerLayer * layer) + 2) - 1;
  const auto miss = [&](const Balls& balls) { return std::abs(balls.size() - count); };
  const int attempts = count < kLargeCount ? kAttempts : kAttempts / 2;
  Balls best(n);
  for (int attempt = 0; attempt < attempts && miss(best) > tolerance; ++attempt) {
    Balls balls = lattice.lay(std::min(radius, kLargestRadius), most_points(count));
    if (balls.size() == 0 && attempt >= kEmptyAttempts) break;
    const double excess = static_cast<double>(balls.size()) / static_cast<double>(count);
    radius *= balls.size() == 0 ? 1.2 : std::pow(excess, kCorrection / n);
    if (miss(balls) < miss(best)) best = std::move(balls);
  }
  return miss(best) <= 1 + count / 3 ? best : Balls(n);
}

Balls fill_with_lattice(const Walls& walls, Index count, double radius, Random& random) {
  Balls best(walls.dim());
  if (walls.dim() > kMostDimensions) return best;
  Lattice lattice(walls, random);
  lattice.make_plain();
  double fits = 0;
  double fails = 1;
  for (int attempt = 0; attempt < kFillAttempts; ++attempt) {
    Balls balls = lattice.lay(radius, most_points(count), true);
    const double excess = static_cast<double>(balls.size()) / static_cast<double>(count);
    (excess >= 1 ? fits : fails) = radius;
    if (excess >= 1) best = std::move(balls);
    if (excess == 1 || (excess == 0 && attempt > kEmptyAttempts)) break;
    // The count suggests a radius, which is trusted unless it leaves the bracket.
    radius *= std::pow(excess, 1.0 / walls.dim()) * (excess < 1 ? 1 - 1e-5 : 1);
    if (!(fits < radius && radius < fails)) radius = (fits + fails) / 2;
    if (fits > fails * (1 - 1e-5)) break;
  }
  return best;
}

}  // namespace malfatti
