#include "malfatti/local/soft/springs.hpp"

#include <Eigen/Core>

#include "malfatti/support/team.hpp"

namespace malfatti {
namespace {

using Four = Eigen::Array4f;

constexpr Index kLongRun = 6;       // edges
constexpr double kRunSlack = 0.05;  // of the radius

// any_strayed, for shifts since those that were `listed`.
template <class Dim>
MALFATTI_VECTORISED bool strayed(Dim n, Index count, const float* shifts, const float* listed,
                                 const float* skins, float laxity) {
  const int stride = stride_for(n);
  const auto change = [=](Index i, int d) {
    return shifts[i * stride + d] - listed[i * stride + d];
  };
  const auto squared_move = [=](Index i) {
    float sum = 0;
    for (int d = 1; d < stride; ++d) sum += change(i, d) * change(i, d);
    return sum;
  };
  return any_strayed(count, squared_move,
                     [=](Index i) { return laxity * skins[i] - change(i, 0); });
}

// For any dimension, four numbers at a time. The rows are the balls, laid out like their shifts.
template <bool kPeriodic>
double repel_rows(std::span<const Pair> pairs, Index stride, const double* rows,
                  const double* images, float* gradient) {
  using Wide = Eigen::Array4d;
  double squares = 0;
  std::array<double, stride_for(Periods::kMostDimensions)> moved{};
  for (const auto [i, j, image] : pairs) {
    const double* u = rows + i * stride;
    const double* v = rows + j * stride;
    if (kPeriodic && image != 0) {
      for (Index d = 0; d < stride; d += 4)
        Wide::Map(&moved[d]) = Wide::Map(v + d) + Wide::Map(images + d);
      images += stride;
      v = moved.data();
    }
    const auto arms = [=](Index d) -> Wide { return Wide::Map(u + d) - Wide::Map(v + d); };
    const Wide first = Wide{0, 1, 1, 1} * arms(0);
    Wide sums = first.square();
    for (Index d = 4; d < stride; d += 4) sums += arms(d).square();
    const double reach = u[0] + v[0];
    if (sums.sum() >= reach * std::abs(reach)) continue;
    const double length = std::sqrt(sums.sum() + 1e-200);
    const double overlap = reach - length;
    const double push = overlap / length;
    squares += overlap * overlap;
    const Four lead = (Wide{overlap, 0, 0, 0} - push * first).cast<float>();
    Four::Map(gradient + i * stride) += lead;
    Four::Map(gradient + j * stride) += Four{1, -1, -1, -1} * lead;
    for (Index d = 4; d < stride; d += 4) {
      const Four force = (push * arms(d)).template cast<float>();
      Four::Map(gradient + i * stride + d) -= force;
      Four::Map(gradient + j * stride + d) += force;
    }
  }
  return squares;
}

}  // namespace

void Springs::reset(const Problem& problem, const Balls& balls, double softness, Index pinned,
                    double skin, bool grows) {
  problem_ = &problem;
  base_ = balls;
  problem.periods().wrap(base_);
  free_ = balls.size() - pinned;
  stride_ = stride_for(balls.dim);
  unit_ = softness * problem.length;
  // In high dimension the volume of a thick skin would hold every ball.
  skin_ = std::min({skin, kThickestSkin, 0.9 / balls.dim + 0.02});
  pulls_.assign(size(), 0);
  const double per_force = 1 / problem.force();
  for (Index i = 0; i < free_ && problem.by_radii(); ++i) {
    pulls_[i * stride_] = static_cast<float>(-problem.weights[i] * per_force);
  }
  if (problem.tied()) tie_.reset(problem, free_, grows && pinned == 0);
  unpacked_.clear();
  listed_shifts_.assign(size(), 0);
  list_contacts(listed_shifts_);
}

const Floats& Springs::shifts_for(const Floats& unknowns) {
  if (!problem_->tied()) return unknowns;
  unpacked_.resize(size());
  tie_.unpack(unknowns, unpacked_);
  return unpacked_;
}

void Springs::shift(const Floats& shifts, Balls& balls) const {
  balls = base_;
  for (Index i = 0; i < free_; ++i) {
    const float* own = &shifts[i * stride_];
    balls.radii[i] += unit_ * own[0];
    for (int d = 0; d < base_.dim; ++d) balls.center(i)[d] += unit_ * own[d + 1];
  }
}

void Springs::swap_radii(Index i, Index j, Floats& shifts, Floats& velocities) {
  const auto difference = static_cast<float>((base_.radii[j] - base_.radii[i]) / unit_);
  const float own = shifts[i * stride_];
  shifts[i * stride_] = shifts[j * stride_] + difference;
  shifts[j * stride_] = own - difference;
  tie_.swap(i, j);
  std::swap(velocities[i * stride_], velocities[j * stride_]);
}

void Springs::follow(const Floats& shifts, float laxity) {
  const auto any_stray = [&](Index first, Index count) {
    return with_dimension(base_.dim, [&](auto n) {
      return strayed(n, count, &shifts[first * stride_], &listed_shifts_[first * stride_],
                     &skins_[first], laxity)
                 ? 1
                 : 0;
    });
  };
  const Index balls = size() / stride_;
  if (sum_over_stretches(balls, any_stray, even_stretch(balls, stride_)) > 0) list_contacts(shifts);
}

void Springs::push(const Floats& shifts, Floats& gradient) {
  add_forces(shifts, gradient);
  constrain(gradient);
}

// Returns the sum of squared overlaps.
double Springs::add_forces(const Floats& shifts, Floats& gradient) {
  pull_on_radii(shifts, gradient);
  const double squares = repel_pairs(shifts, gradient);
  return squares + with_dimension(base_.dim, [&](auto n) {
           return repel_linear(n, shifts.data(), gradient.data()) +
                  repel_curved(n, shifts.data(), gradient.data());
         });
}

Energy Springs::evaluate(const Floats& unknowns, Floats& gradient) {
  const Floats& shifts = shifts_for(unknowns);
  follow(shifts, 1);
  const double squares = add_forces(shifts, problem_->tied() ? forces_ : gradient);
  if (problem_->tied()) {
    tie_.pack(forces_, gradient);
  } else {
    constrain(gradient);
  }
  const double gain = objective_gain(shifts);
  // Each overlap is wrong by a rounding error in the shifts.
  const double moved = Lbfgs::dot(unknowns, unknowns);
  const double noise = 3e-7 * (squares + std::sqrt(moved * (1 + squares / free_)) + std::abs(gain));
  return {squares / 2 - gain, squares / 2, noise};
}

void Springs::list_contacts(const Floats& shifts) {
  ++listing_;
  listed_shifts_ = shifts;
  shift(shifts, moved_);
  const Periods& periods = problem_->periods();
  Periods::Place place;
  for (Index i = 0; i < base_.size() && periods.any(); ++i) {  // This keeps the images near.
    if (const Image image = periods.wrap(moved_.center(i)); image != 0)
      base_.set(i, periods.moved(base_.center(i), image, place), base_.radii[i]);
  }
  const double mean = moved_.mean_radius();
  neighbours_.rebuild(*problem_->walls, moved_, skin_, std::max(mean, 1e-9 * problem_->length));
  skins_.assign(size() / stride_, 0);
  for (Index i = 0; i < free_; ++i) skins_[i] = static_cast<float>(neighbours_.skin(i) / unit_);
  const std::vector<Pair>& pairs = neighbours_.pairs();
  const Pair first_pinned{static_cast<std::int32_t>(free_), 0};
  pairs_ = {pairs.begin(), std::lower_bound(pairs.begin(), pairs.end(), first_pinned)};
  if (low_dimension()) {
    pair_springs_.list(base_, periods, pairs_, unit_);
  } else if (periods.any()) {
    list_images();
  }
  list_walls_and_bounds();
}

void Springs::list_images() {
  const Periods& periods = problem_->periods();
  image_rows_.clear();
  for (const Pair& pair : pairs_) {
    if (pair.image == 0) continue;
    image_rows_.resize(image_rows_.size() + stride_);
    double* centre = &image_rows_[image_rows_.size() - stride_ + 1];
    periods.visit_digits(pair.image, [&](int axis, int sides) {
      centre[axis] = sides * periods.side(axis) / unit_;
    });
  }
}

void Springs::list_walls_and_bounds() {
  const Problem& problem = *problem_;
  linear_springs_.clear();
  linear_slopes_.clear();
  curved_springs_.clear();
  center_.resize(base_.dim);
  outward_.resize(base_.dim);
  for (const auto [i, wall] : neighbours_.walls()) {
    if (i >= free_) break;
    if (!problem.walls->is_flat(wall)) {
      add_curved(i, wall);
      continue;
    }
    const Touch touch = problem.walls->touch(base_.dim, wall, base_.center(i), outward_.data());
    add_linear(i, base_.radii[i] - touch.distance, 1, outward_.data());
  }
  for (Index i = 0; i < free_; ++i) {
    if (moved_.radii[i] - neighbours_.skin(i) <= problem.lower[i]) {
      add_linear(i, problem.lower[i] - base_.radii[i], -1, nullptr);
    }
    if (moved_.radii[i] + neighbours_.skin(i) >= problem.upper[i]) {
      add_linear(i, base_.radii[i] - problem.upper[i], 1, nullptr);
    }
  }
}

void Springs::add_curved(Index ball, Index wall) {
  if (!curved_springs_.empty()) {
    CurvedSpring& last = curved_springs_.back();
    if (last.ball == ball && last.walls.first + last.walls.count == wall &&
        problem_->walls->continues(wall)) {
      last.felt.count = ++last.walls.count;
      return;
    }
  }
  curved_springs_.push_back({.ball = ball, .walls = {wall, 1}});
}

void Springs::CurvedSpring::follow(const Walls& all, const double* new_center, double new_radius) {
  const double left = kRunSlack * std::abs(radius) - std::abs(new_radius - radius);
  if (left > 0 && squared_distance(2, new_center, center.data()) < left * left) return;
  center = {new_center[0], new_center[1]};
  radius = new_radius;
  felt = all.trimmed(walls, new_center, radius, kRunSlack * std::abs(radius));
}

void Springs::add_linear(Index ball, double overlap, float growth, const double* outward) {
  linear_springs_.push_back(
      {static_cast<std::int32_t>(ball * stride_), static_cast<float>(overlap / unit_)});
  linear_slopes_.push_back(growth);
  for (int d = 0; d < stride_ - 1; ++d) {
    linear_slopes_.push_back(outward != nullptr && d < base_.dim ? static_cast<float>(outward[d])
                                                                 : 0);
  }
}

// The repel functions add the gradient of half the squared overlaps, and return their sum.
double Springs::repel_pairs(const Floats& shifts, Floats& gradient) {
  if (low_dimension()) return pair_springs_.repel(shifts.data(), gradient.data());
  rows_.assign(shifts.begin(), shifts.end());
  const double per_unit = 1 / unit_;
  for (Index i = 0; i < base_.size(); ++i) {
    rows_[i * stride_] += per_unit * base_.radii[i];
    add_scaled(base_.dim, per_unit, base_.center(i), &rows_[i * stride_ + 1]);
  }
  const auto repel = image_rows_.empty() ? repel_rows<false> : repel_rows<true>;
  return repel(pairs_, stride_, rows_.data(), image_rows_.data(), gradient.data());
}

template <class Dim>
double Springs::repel_linear(Dim n, const float* shifts, float* gradient) const {
  const int stride = stride_for(n);
  const float* slopes = linear_slopes_.data();
  double squares = 0;
  for (const auto [at, before] : linear_springs_) {
    Four products = Four::Map(slopes) * Four::Map(shifts + at);
    for (int d = 4; d < stride; d += 4)
      products += Four::Map(slopes + d) * Four::Map(shifts + at + d);
    const Four overlap = Four::Constant(before + products.sum()).max(0.0F);
    squares += overlap[0] * overlap[0];
    for (int d = 0; d < stride; d += 4)
      Four::Map(gradient + at + d) += overlap * Four::Map(slopes + d);
    slopes += stride;
  }
  return squares;
}

template <class Dim>
double Springs::repel_curved(Dim n, const float* shifts, float* gradient) {
  const int stride = stride_for(n);
  const double unit = unit_;
  const double per_unit = 1 / unit;
  std::array<double, 6> few{};  // In low dimension these then stay in registers.
  double* center = std::is_same_v<Dim, int> ? center_.data() : few.data();
  double* outward = std::is_same_v<Dim, int> ? outward_.data() : few.data() + 3;
  const Walls& walls = *problem_->walls;
  double squares = 0;
  for (CurvedSpring& spring : curved_springs_) {
    const float* own = shifts + spring.ball * stride;
    float* on_ball = gradient + spring.ball * stride;
    for (int d = 0; d < n; ++d) center[d] = base_.centers[spring.ball * n + d] + unit * own[d + 1];
    const auto press = [&](double length, int sign) {
      const double overlap = length * per_unit;
      squares += sign * overlap * overlap;
      on_ball[0] += static_cast<float>(sign * overlap);
      for (int d = 0; d < n; ++d) on_ball[d + 1] += static_cast<float>(sign * overlap * outward[d]);
    };
    const double radius = base_.radii[spring.ball] + unit * own[0];
    if (spring.walls.count >= kLongRun) spring.follow(walls, center, radius);
    if (spring.felt.count > 0)
      walls.visit_overlaps(n, spring.felt, center, radius, unit, outward, press);
  }
  return squares;
}

// Starts the gradient with the objective's part.
void Springs::pull_on_radii(const Floats& shifts, Floats& gradient) const {
  const Problem& problem = *problem_;
  gradient = pulls_;
  const double per_force = 1 / problem.force();
  for (Index i = 0; i < free_ && problem.by_volume(); ++i) {
    const double pull = problem.weights[i] * per_force * problem.slope(radius(shifts, i));
    gradient[i * stride_] = pull < 1e-15 ? 0 : static_cast<float>(-pull);  // no subnormals
  }
}

double Springs::objective_gain(const Floats& shifts) const {
  const Problem& problem = *problem_;
  if (problem.by_radii()) return -Lbfgs::dot(pulls_, shifts);
  double gain = 0;
  for (Index i = 0; i < free_; ++i) {
    gain += problem.weights[i] * (problem.worth(radius(shifts, i)) - problem.worth(base_.radii[i]));
  }
  return gain / (problem.force() * unit_);
}

void Springs::draw(Floats& shifts, Random& random) const {
  shifts.assign(size(), 0);
  for (Index i = 0; i < free_; ++i) {
    for (int d = 0; d <= base_.dim; ++d) {
      shifts[i * stride_ + d] = static_cast<float>(random.uniform(-1.732, 1.732));
    }
  }
  constrain(shifts);
}

// Projects the gradient onto the moves that are allowed.
void Springs::constrain(Floats& gradient) const {
  std::fill(gradient.begin() + free_ * stride_, gradient.end(), 0.0F);
  if (problem_->tied()) tie_.project(gradient);
}

}  // namespace malfatti
