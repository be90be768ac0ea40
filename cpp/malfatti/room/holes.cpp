#include "malfatti/room/holes.hpp"

#include "malfatti/room/tangency.hpp"

namespace malfatti {
namespace {

constexpr int kMostRounds = 80;
constexpr int kPatientRounds = 6;  // a vertex is found by then
constexpr Index kMostSlides = 3;
// No hole is larger than 1, and the images within a range grow as its n-th power.
constexpr double kWidestPeriodicRange = 1.5;
constexpr double kLevel = 1e-10;  // a slope below this is none

}  // namespace

HoleFinder::HoleFinder(const Walls& walls, const BallIndex& obstacles)
    : walls_(walls),
      obstacles_(obstacles),
      dim_(walls.dim()),
      cuts_(dim_),
      basis_((dim_ + 1) * (dim_ + 1)),
      triangle_(basis_.size()),
      homeward_(dim_ + 1),
      heading_(dim_ + 1),
      step_(dim_ + 1),
      forces_(dim_ + 1),
      scratch_(dim_ + 1) {}

double HoleFinder::clearance(const double* x, Index ignored) const {
  if (walls_.convex()) return obstacles_.clearance(x, walls_.clearance(x), ignored);
  const double room = obstacles_.clearance(x, 2, ignored);  // which spares most of the walls
  return std::min(room, walls_.clearance(x, room));
}

double HoleFinder::inflate(double* x, double guess, double cap, Index ignored) {
  walls_.periods().wrap(x);
  return with_dimension(dim_, [&](auto n) { return inflate_in(n, x, guess, cap, ignored); });
}

template <class Dim>
double HoleFinder::inflate_in(Dim n, double* x, double guess, double cap, Index ignored) {
  const Point start(x, x + n);
  Point gathered_at = start;
  const double widest = walls_.periods().any() ? kWidestPeriodicRange : kInfinity;
  double range = std::min(3 * guess, widest);
  cuts_.centers.clear();
  cuts_.radii.clear();
  cut_walls_.clear();
  best_radius_ = -kInfinity;
  gather(x, range, ignored);
  for (int round = 0; round < kMostRounds; ++round) {
    radius_ = linearise(n, x, cap);
    if (!walls_.flat() && radius_ > best_radius_ &&
        radius_ + distance(n, x, gathered_at.data()) <= range) {
      best_radius_ = radius_;
      best_.assign(x, x + n);
    }
    // The offset breaks ties, such as a start in the very middle of a strip.
    for (int d = 0; d < n; ++d) homeward_[d] = start[d] - x[d] - 1e-6 * guess / (1.3 + d);
    const double room = range - radius_ - distance(n, x, gathered_at.data());
    std::fill(step_.begin(), step_.end(), 0.0);
    leaning_.clear();
    const bool wedged = room > 0 && climb(n, room);
    if (!walls_.flat()) keep_cuts(x);
    add_scaled(n, 1.0, step_.data(), x);
    const bool astray = walls_.lets_through(std::min(radius_, radius_ + step_[n]));
    if (!wedged || astray) {
      if (!wedged) range = std::min(2 * range, widest);
      std::copy_n(x, n, gathered_at.begin());
      gather(x, range, ignored);
    }
    if (!wedged) continue;
    // The next step would be this one's square.
    if (dot(n + 1, step_.data(), step_.data()) <= 1e-16 * radius_ * radius_ + 1e-30) break;
    if (round >= kPatientRounds && cuts_.size() > 0 && !astray && finish_by_newton(x, cap)) break;
  }
  radius_ = linearise(n, x, cap);
  if (radius_ <
      best_radius_ - 1e-12 * std::abs(best_radius_)) {  // An overshoot led to a smaller hole.
    std::copy(best_.begin(), best_.end(), x);
    gather(x, range, ignored);
    return radius_ = linearise(n, x, cap);
  }
  if (radius_ + distance(n, x, gathered_at.data()) > range) {
    radius_ = std::min(radius_, clearance(x, ignored));
  }
  return radius_;
}

Balls HoleFinder::around_freest(const Balls& points, double guess) {
  Index freest = 0;
  double most = -kInfinity;
  for (Index p = 0; p < points.size(); ++p) {
    if (const double room = clearance(points.center(p)); room > most) {
      most = room;
      freest = p;
    }
  }
  Balls hole = points.select({freest});
  hole.radii[0] = std::max(inflate(hole.center(0), std::max(most, 0.2 * guess)), 1e-6 * guess);
  return hole;
}

std::vector<double> HoleFinder::contact_directions() const {
  std::vector<double> directions;
  for (Index j = 0; j < near_count() && j < std::ssize(slacks_); ++j) {
    if (slacks_[j] < 1e-6 * radius_)
      directions.insert(directions.end(), tangent(j), tangent(j) + dim_);
  }
  return directions;
}

void HoleFinder::gather(const double* x, double range, Index ignored) {
  near_walls_.clear();
  near_balls_.clear();
  walls_.visit_near(dim_, x, range,
                    [&](Index wall, double /*gap*/) { near_walls_.push_back(wall); });
  obstacles_.visit(x, range, [&](Index i, Image image, double /*gap*/) {
    if (i != ignored) near_balls_.emplace_back(i, image);
  });
}

// Sets up the planes at x (walls, balls, cuts and the cap), and returns the radius that fits there.
template <class Dim>
double HoleFinder::linearise(Dim n, const double* x, double cap) {
  slacks_.clear();
  tangents_.assign((near_count() + cuts_.size() + 1) * (n + 1), 1.0);
  double* row = tangents_.data();
  for (const Index wall : near_walls_) {
    slacks_.push_back(walls_.touch(n, wall, x, row).distance);
    row += n + 1;
  }
  const Balls& balls = obstacles_.balls();
  Periods::Place place;
  for (const auto& [i, image] : near_balls_) {
    const double* center = walls_.periods().moved(balls.center(i), image, place);
    const double length = distance(n, x, center);
    const double inverse = length > 0 ? 1 / length : 0;
    for (int d = 0; d < n; ++d) row[d] = (center[d] - x[d]) * inverse;
    if (length == 0) row[0] = 1;
    slacks_.push_back(length - balls.radii[i]);
    row += n + 1;
  }
  for (Index cut = 0; cut < cuts_.size(); ++cut) {
    std::copy_n(cuts_.center(cut), n, row);
    slacks_.push_back(cuts_.radii[cut] - dot(n, row, x));
    row += n + 1;
  }
  std::fill_n(row, n, 0.0);
  slacks_.push_back(std::min(cap, 2.0));  // no hole is larger than the inscribed ball

  const double radius = *std::min_element(slacks_.begin(), slacks_.end());
  for (double& slack : slacks_) slack -= radius;
  return radius;
}

// Accumulates step_. Returns false if the ball would first reach further than `room` beyond where
// it does now, where there may be obstacles that were not gathered.
template <class Dim>
bool HoleFinder::climb(Dim n, double room) {
  const auto count = static_cast<Index>(slacks_.size());
  rates_.resize(count);
  for (Index turn = 0; turn < 20 * (n + 1) + count && choose_heading(n); ++turn) {
    const double left = room - step_[n] - std::sqrt(dot(n, step_.data(), step_.data()));
    double length = std::max(left, 0.0) / (1 + std::abs(heading_[n]));
    Index blocker = -1;
    for (Index j = 0; j < count; ++j) {
      rates_[j] = dot(n + 1, &tangents_[j * (n + 1)], heading_.data());
      if (rates_[j] > kLevel && slacks_[j] < length * rates_[j]) {
        length = slacks_[j] / rates_[j];
        blocker = j;
      }
    }
    add_scaled(n + 1, length, heading_.data(), step_.data());
    for (Index j = 0; j < count; ++j) slacks_[j] = std::max(slacks_[j] - length * rates_[j], 0.0);
    if (blocker < 0) return false;
    lean_on(n, blocker);
  }
  return true;
}

// The tangent planes at x of the round walls that stopped the climb.
void HoleFinder::keep_cuts(const double* x) {
  for (const Index j : leaning_) {
    if (j >= std::ssize(near_walls_) || !walls_.encloses(near_walls_[j])) continue;
    const double gap = touch(j, x, scratch_.data()).distance;
    cuts_.add(scratch_.data(), gap + dot(dim_, scratch_.data(), x));
    cut_walls_.push_back(near_walls_[j]);
  }
}

// Of a near wall or ball.
Touch HoleFinder::touch(Index j, const double* x, double* outward) const {
  if (j < std::ssize(near_walls_)) return walls_.touch(dim_, near_walls_[j], x, outward);
  const Balls& balls = obstacles_.balls();
  const auto [i, image] = near_balls_[j - std::ssize(near_walls_)];
  Periods::Place place;
  const double* center = walls_.periods().moved(balls.center(i), image, place);
  const double length = std::max(distance(dim_, x, center), 1e-150);
  for (int d = 0; d < dim_; ++d) outward[d] = (center[d] - x[d]) / length;
  return {length - balls.radii[i], -1 / length, dim_};
}

// Solves for the ball that touches what the climb leans on, and keeps it if it fits.
bool HoleFinder::finish_by_newton(double* x, double cap) {
  std::vector<Index> touched;
  std::vector<double> forces;
  for (Index a = 0; a < std::ssize(leaning_); ++a) {
    Index j = leaning_[a];
    if (j == std::ssize(slacks_) - 1) return false;  // the cap
    if (j >= near_count()) {
      j = std::find(near_walls_.begin(), near_walls_.end(), cut_walls_[j - near_count()]) -
          near_walls_.begin();
      if (j == std::ssize(near_walls_)) return false;
    }
    if (forces_[a] < kLevel) continue;
    const Index at = std::find(touched.begin(), touched.end(), j) - touched.begin();
    if (at == std::ssize(touched)) {
      touched.push_back(j);
      forces.push_back(0);
    }
    forces[at] += forces_[a];
  }
  Point y(x, x + dim_);
  const double ceiling = radius_ + step_[dim_];
  const double radius = solve_tangency(
      [&](Index c, const double* at, double* outward) { return touch(touched[c], at, outward); },
      forces, y, ceiling);
  if (!(radius >= radius_ - 1e-15 && radius <= cap)) return false;
  for (Index j = 0; j < near_count(); ++j) {
    if (touch(j, y.data(), scratch_.data()).distance < radius - 1e-14) return false;
  }
  std::copy(y.begin(), y.end(), x);
  return true;
}

// Uphill if possible, else homeward on the level. Returns false when the ball is wedged.
template <class Dim>
bool HoleFinder::choose_heading(Dim n) {
  do {
    std::fill_n(heading_.begin(), int{n}, 0.0);
    heading_[n] = 1;
    if (project(n, heading_, &forces_) > kLevel) return true;
  } while (release_one(n));
  if (cuts_.size() >= kMostSlides) return false;  // A ball would slide along a round wall for ever.
  heading_ = homeward_;
  return project(n, heading_) > 1e-8 * std::sqrt(dot(n, homeward_.data(), homeward_.data()));
}

// Removes the part of `vector` that the basis spans, scales the rest to length 1, and returns the
// length it had. The second pass restores the orthogonality that cancellation costs the first.
template <class Dim>
double HoleFinder::project(Dim n, Point& vector, Point* coefficients) const {
  const int size = n + 1;
  const auto rank = static_cast<Index>(leaning_.size());
  if (coefficients != nullptr) std::fill_n(coefficients->begin(), size, 0.0);
  double length = 0;
  for (int pass = 0; pass < 2; ++pass) {
    for (Index a = 0; a < rank; ++a) {
      const double along = dot(size, &basis_[a * size], vector.data());
      add_scaled(size, -along, &basis_[a * size], vector.data());
      if (coefficients != nullptr) (*coefficients)[a] += along;
    }
    if (rank == size) return 0;
    length = std::sqrt(dot(size, vector.data(), vector.data()));
    if (length > 1e-2) break;
  }
  if (length > 0) {
    for (int d = 0; d < size; ++d) vector[d] /= length;
  }
  return length;
}

template <class Dim>
void HoleFinder::lean_on(Dim n, Index j) {
  const int size = n + 1;
  const auto rank = static_cast<Index>(leaning_.size());
  std::copy_n(&tangents_[j * (n + 1)], size, scratch_.begin());
  forces_[rank] = project(n, scratch_, &forces_);
  std::copy_n(scratch_.begin(), size, basis_.begin() + rank * size);
  std::copy_n(forces_.begin(), size, triangle_.begin() + rank * size);
  leaning_.push_back(j);
}

// Lets go of the plane that would have to pull hardest, if any would. Expects the projection
// coefficients of the upward direction in forces_.
template <class Dim>
bool HoleFinder::release_one(Dim n) {
  const int size = n + 1;
  const auto rank = static_cast<Index>(leaning_.size());
  for (Index a = rank - 1; a >= 0; --a) {
    forces_[a] /= triangle_[a * size + a];
    add_scaled(static_cast<int>(a), -forces_[a], &triangle_[a * size], forces_.data());
  }
  const Index weakest = std::min_element(forces_.begin(), forces_.begin() + rank) - forces_.begin();
  if (forces_[weakest] > -kLevel) return false;
  const std::vector<Index> later(leaning_.begin() + weakest + 1, leaning_.end());
  leaning_.resize(weakest);
  for (const Index kept : later) lean_on(n, kept);
  return true;
}

}  // namespace malfatti
