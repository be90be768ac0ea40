#include "malfatti/room/inscribed_ball.hpp"

#include <queue>

#include "malfatti/room/holes.hpp"

namespace malfatti {
namespace {

constexpr double kClosed = 1e-10;  // the relative width of a bracket that is narrow enough
// A ridge, such as the middle of a strip, never closes the bracket, and neither does high
// dimension.
constexpr Index kFewestSplits = 20'000;
constexpr Index kSplitsPerWall = 20;
constexpr Index kMostCoordinates = 400'000;
constexpr Index kRandomStarts = 24;
constexpr Index kLastCells = 8;

class Subdivision {
 public:
  explicit Subdivision(const Walls& walls)
      : walls_(walls), nothing_(Balls(walls.dim())), finder_(walls, nothing_) {}

  InscribedBall solve() {
    const int n = walls_.dim();
    Cell box{0, Point(n), Point(n)};
    for (int d = 0; d < n; ++d) {
      box.middle[d] = (walls_.lower()[d] + walls_.upper()[d]) / 2;
      box.half[d] = (walls_.upper()[d] - walls_.lower()[d]) / 2;
    }
    best_.center = box.middle;
    if (walls_.convex()) {
      inflate(box.middle, *std::min_element(box.half.begin(), box.half.end()));
      return best_;
    }
    add(box);
    const Index splits =
        std::min(kFewestSplits + kSplitsPerWall * walls_.count(), kMostCoordinates / n);
    for (Index split = 0; split < splits && !closed(); ++split) split_best();
    best_.at_most = cells_.top().at_most;
    if (!closed()) try_elsewhere();
    best_.at_most = std::max(best_.at_most, best_.radius);
    return best_;
  }

 private:
  struct Cell {
    double at_most;  // the clearance changes no faster than the point moves
    Point middle;
    Point half;

    bool operator<(const Cell& other) const { return at_most < other.at_most; }
  };

  [[nodiscard]] bool closed() const {
    return cells_.top().at_most <= std::max(best_.radius * (1 + kClosed), 0.0);
  }

  void inflate(Point x, double guess) {
    finder_.inflate(x.data(), std::max(guess, 1e-14));
    const double radius = walls_.clearance(x.data());
    if (radius > best_.radius) best_ = {x, radius, best_.at_most};
  }

  void add(Cell cell) {
    const double room = walls_.clearance(cell.middle.data());
    cell.at_most = room + std::sqrt(dot(walls_.dim(), cell.half.data(), cell.half.data()));
    if (room > best_.radius) {
      best_ = {cell.middle, room, best_.at_most};
      if (room > 0) inflate(cell.middle, room);
    }
    cells_.push(std::move(cell));
  }

  void split_best() {
    Cell cell = cells_.top();
    cells_.pop();
    const Index axis = std::max_element(cell.half.begin(), cell.half.end()) - cell.half.begin();
    cell.half[axis] /= 2;
    cell.middle[axis] -= cell.half[axis];
    add(cell);
    cell.middle[axis] += 2 * cell.half[axis];
    add(cell);
  }

  void try_elsewhere() {
    Random random(0);
    Balls starts = walls_.sample(kRandomStarts, random);
    for (Index left = kLastCells; left > 0 && !cells_.empty(); --left, cells_.pop()) {
      starts.add(cells_.top().middle.data(), 0);
    }
    for (Index s = 0; s < starts.size(); ++s) {
      inflate({starts.center(s), starts.center(s + 1)},
              std::max(walls_.clearance(starts.center(s)), best_.radius));
    }
  }

  const Walls& walls_;
  BallIndex nothing_;
  HoleFinder finder_;
  std::priority_queue<Cell> cells_;
  InscribedBall best_;
};

}  // namespace

InscribedBall find_inscribed_ball(const Walls& walls) { return Subdivision(walls).solve(); }

}  // namespace malfatti
