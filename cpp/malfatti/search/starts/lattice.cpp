#include "malfatti/search/starts/lattice.hpp"

#include <numbers>
#include <utility>

#include "malfatti/search/settings.hpp"

namespace malfatti {

using namespace settings::lattice;

namespace {

// Each is a rule for which points of an integer grid to keep.
enum class Pattern {
  kCubic,
  kChequered,    // even coordinate sum: hexagonal in the plane, face-centred in space
  kBodyCentred,  // all coordinates even or all odd
  kStacked,      // hexagonal layers in space, each shifted by a third of a row
};

Pattern choose_pattern(int dim, Random& random) {
  const double draw = random.uniform();
  if (dim == 1 || draw < kCubicBelow) return Pattern::kCubic;
  if (dim == 2 || draw < kChequeredBelow) return Pattern::kChequered;
  if (draw < kBodyCentredBelow) return Pattern::kBodyCentred;
  return dim == 3 ? Pattern::kStacked : Pattern::kChequered;
}

// The grid's step along an axis, in diameters.
double grid_step(Pattern pattern, int dim, int axis) {
  using std::numbers::sqrt2;
  using std::numbers::sqrt3;
  if (pattern == Pattern::kCubic) return 1;
  if (pattern == Pattern::kBodyCentred) return std::max(1 / std::sqrt(dim), 0.5);
  if (pattern == Pattern::kStacked) return axis == 0 ? sqrt2 / sqrt3 : axis == 1 ? sqrt3 / 6 : 0.5;
  if (dim == 2) return axis == 0 ? sqrt3 / 2 : 0.5;
  return 1 / sqrt2;
}

// Orthonormal axes, each as nearly normal to a wall as the earlier ones allow. Walls are drawn by
// nearness to a random point, which favours the large ones.
Balls choose_axes(const Walls& walls, Random& random) {
  const int n = walls.dim();
  Balls axes(n);
  Point axis(n);
  for (int attempt = 0; axes.size() < n; ++attempt) {
    const Point x = walls.sample(1, random).centers;
    const Index wall = attempt < kNearWallAttempts * n ? walls.nearest(x.data()).wall
                                                       : random.below(walls.count());
    walls.touch(n, wall, x.data(), axis.data());
    for (Index a = 0; a < axes.size(); ++a) {
      add_scaled(n, -dot(n, axes.center(a), axis.data()), axes.center(a), axis.data());
    }
    if (attempt > kAnyWallAttempts * n) axis[random.below(n)] += 1;
    const double length = std::sqrt(dot(n, axis.data(), axis.data()));
    if (length < kLeastNewDirection) continue;
    for (double& entry : axis) entry /= length;
    axes.add(axis.data(), 0);
  }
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
    if (round > 0 && std::abs(reached - reach) < kExtentTolerance * radius) return reached;
    reach = reached;
    add_scaled(n, kExtentAdvance * advance, axes.center(axis), x.data());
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
        pattern_(choose_pattern(walls.dim(), random)) {}

  // Empty if the grid would have more than `most` points.
  Balls lay(double radius, Index most) {
    const int n = walls_.dim();
    Point low(n);
    Point step(n);
    std::vector<Index> counts(n);
    double total = 1;
    for (int axis = 0; axis < n; ++axis) {
      low[axis] = extent(walls_, axes_, axis, -1, radius);
      const double span = extent(walls_, axes_, axis, 1, radius) - low[axis];
      const double steps = span / (2 * radius * grid_step(pattern_, n, axis));
      const double whole = std::max(std::round(steps + random_.uniform(-1, 1) * kLayerNoise), 0.0);
      total *= whole + 1;
      if (total > static_cast<double>(most)) return Balls(n);
      counts[axis] = static_cast<Index>(whole) + 1;
      step[axis] = span / std::max(whole, 1.0);
    }
    phase_ = random_.below(2);
    stack_layers(counts[0]);

    Balls balls(n);
    const double least_clearance = random_.uniform(kLeastClearance) * radius;
    std::vector<Index> cell(n);
    Point x(n);
    do {
      if (!keeps(cell)) continue;
      std::fill(x.begin(), x.end(), 0.0);
      for (int axis = 0; axis < n; ++axis) {
        add_scaled(n, low[axis] + step[axis] * cell[axis], axes_.center(axis), x.data());
      }
      if (walls_.clearance(x.data()) >= least_clearance) balls.add(x.data(), radius);
    } while (advance(cell, counts));
    return balls;
  }

 private:
  static bool advance(std::vector<Index>& cell, const std::vector<Index>& counts) {
    for (std::size_t axis = cell.size(); axis-- > 0;) {
      if (++cell[axis] < counts[axis]) return true;
      cell[axis] = 0;
    }
    return false;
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

  [[nodiscard]] bool keeps(const std::vector<Index>& cell) const {
    switch (pattern_) {
      case Pattern::kChequered:
        return std::accumulate(cell.begin(), cell.end(), phase_) % 2 == 0;
      case Pattern::kBodyCentred:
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
  Index phase_ = 0;
  std::vector<Index> shifts_;
};

}  // namespace

Balls fit_lattice(const Walls& walls, Index count, double radius, Random& random) {
  const int n = walls.dim();
  if (n > kMostDimensions) return Balls(n);
  Lattice lattice(walls, random);
  const double layer = balls_per_layer(count, n);
  const Index tolerance = random.few(static_cast<Index>(kMissPerLayer * layer) + 2) - 1;
  const auto miss = [&](const Balls& balls) { return std::abs(balls.size() - count); };
  const int attempts = count < kLargeCount ? kAttempts : kLargeAttempts;
  Balls best(n);
  for (int attempt = 0; attempt < attempts && miss(best) > tolerance; ++attempt) {
    Balls balls = lattice.lay(std::min(radius, kLargestRadius),
                              kMostPointsPerBall * count + kMostExtraPoints);
    if (balls.size() == 0 && attempt >= kEmptyAttempts) break;
    const double excess = static_cast<double>(balls.size()) / static_cast<double>(count);
    radius *= balls.size() == 0 ? kCoarsening : std::pow(excess, kCorrection / n);
    if (miss(balls) < miss(best)) best = std::move(balls);
  }
  return kWorstMissDivisor * (miss(best) - 1) <= count ? best : Balls(n);
}

}  // namespace malfatti
