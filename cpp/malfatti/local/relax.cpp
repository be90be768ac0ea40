#include "malfatti/local/relax.hpp"

#include <utility>

namespace malfatti {
namespace {

constexpr double kFirstStep = 0.15;
constexpr Index kReviewEvery = 8;
// A solve is hopeless if this many more reviews like the last would not make up its deficit.
constexpr double kPatience = 6;

// Adds the gradient of half the squared overlaps, and returns their sum.
template <class Dim>
double repel(Dim n, const Walls& walls, const Neighbours& near, Index k, const double* __restrict y,
             double* __restrict gradient) {
  const double* radii = y + k * n;
  double* on_radii = gradient + k * n;
  double sum = 0;
  for (const auto [i, j] : near.pairs()) {
    const double* u = y + Index{i} * n;
    const double* v = y + Index{j} * n;
    const double squared = squared_distance(n, u, v);
    const double reach = radii[i] + radii[j];
    if (squared >= reach * std::abs(reach)) continue;
    const double length = std::sqrt(squared + 1e-200);
    const double overlap = reach - length;
    const double push = overlap / length;
    sum += overlap * overlap;
    on_radii[i] += overlap;
    on_radii[j] += overlap;
    for (int d = 0; d < n; ++d) {
      const double force = push * (u[d] - v[d]);
      gradient[Index{i} * n + d] -= force;
      gradient[Index{j} * n + d] += force;
    }
  }
  for (const auto [i, wall] : near.walls()) {
    const double overlap = std::max(radii[i] - walls.distance(n, wall, y + Index{i} * n), 0.0);
    sum += overlap * overlap;
    on_radii[i] += overlap;
    add_scaled(n, overlap, walls.normal(wall), gradient + Index{i} * n);
  }
  return sum;
}

MALFATTI_VECTORISED void step_against(Index size, const double* from, double length,
                                      const double* direction, double* __restrict to) {
  for (Index i = 0; i < size; ++i) to[i] = from[i] - length * direction[i];
}

MALFATTI_VECTORISED bool any_above(Index size, const double* values, double limit) {
  Index count = 0;
  for (Index i = 0; i < size; ++i) count += std::abs(values[i]) > limit ? 1 : 0;
  return count > 0;
}

}  // namespace

Relaxed Relaxer::relax(const Instance& instance, Balls& balls, const RelaxOptions& options) {
  instance_ = &instance;
  balls_ = &balls;
  compliance_ = 1 / stiffness(instance, options.softness);
  pinned_ = options.pinned;

  const Index size = Lbfgs::padded(balls.size() * (balls.dim + 1));
  current_.y = balls.centers;
  current_.y.insert(current_.y.end(), balls.radii.begin(), balls.radii.end());
  current_.y.resize(size, 0.0);
  for (auto* vector : {&current_.gradient, &trial_.y, &trial_.gradient, &ascent_}) {
    vector->resize(size);
  }
  lbfgs_.reset(size, kFirstStep);
  list_neighbours();
  const Relaxed relaxed = with_dimension(balls.dim, [&](auto n) { return descend(n, options); });
  store(current_.y);
  return relaxed;
}

template <class Dim>
Relaxed Relaxer::descend(Dim n, const RelaxOptions& options) {
  const double calm = std::pow(options.tolerance * options.softness * instance_->length, 2) *
                      static_cast<double>(balls_->size() - pinned_);
  const double allowed = -options.needed * compliance_;
  const bool long_steps = balls_->centers.size() > 2000;
  evaluate(n, current_);
  double reviewed = current_.energy.total;
  bool abandoned = false;
  for (Index step = 1; step <= options.most_steps && !abandoned; ++step) {
    if (Lbfgs::dot(current_.gradient, current_.gradient) <= calm || !search_line(n)) break;
    lbfgs_.remember(current_.y, trial_.y, current_.gradient, trial_.gradient);
    std::swap(current_, trial_);
    if (step % kReviewEvery == 0) {
      const double energy = current_.energy.total;
      abandoned = energy - kPatience * (reviewed - energy) > allowed;
      reviewed = energy;
    }
    if (long_steps || step % kReviewEvery == 0) abandoned = abandoned || stop_.fired();
  }
  const Energy& energy = current_.energy;
  return {-energy.total / compliance_, -(energy.total + energy.overlaps) / compliance_, abandoned};
}

// Backtracks from the L-BFGS step into trial_. Returns false if no step lowers the energy.
template <class Dim>
bool Relaxer::search_line(Dim n) {
  const auto size = static_cast<Index>(ascent_.size());
  lbfgs_.precondition(current_.gradient, ascent_);
  const double slope = Lbfgs::dot(current_.gradient, ascent_);
  if (!(slope > 0 && slope < kInfinity)) return false;
  double length = 1;
  while (any_above(size, ascent_.data(), 0.5 * instance_->length / length)) length /= 2;
  // Near the end the energy's change is lost in its rounding, while the gradient is still good.
  const double noise = 1e-14 * std::abs(current_.energy.total);
  for (int attempt = 0; attempt < 12; ++attempt) {
    step_against(size, current_.y.data(), length, ascent_.data(), trial_.y.data());
    evaluate(n, trial_);
    const double rise = trial_.energy.total - current_.energy.total;
    if (rise <= noise - 1e-4 * length * slope) return true;
    length *= std::clamp(0.5 * length * slope / (rise + length * slope), 0.1, 0.5);
  }
  return false;
}

template <class Dim>
void Relaxer::evaluate(Dim n, Iterate& at) {
  const Index k = balls_->size();
  const double* radii = at.y.data() + k * n;
  if (neighbours_.strayed(n, at.y.data(), radii)) {
    store(at.y);
    list_neighbours();
  }
  std::fill(at.gradient.begin(), at.gradient.end(), 0.0);
  at.energy = pull_on_radii(radii, at.gradient.data() + k * n);
  at.energy.overlaps +=
      repel(n, *instance_->walls, neighbours_, k, at.y.data(), at.gradient.data()) / 2;
  at.energy.total += at.energy.overlaps;
  constrain(at.gradient);
}

// The objective's part of the energy (as `total`) and the radius bounds' (as `overlaps`).
Relaxer::Energy Relaxer::pull_on_radii(const double* radii, double* gradient) const {
  const Instance& instance = *instance_;
  const int power = instance.power;
  double objective = 0;
  double squares = 0;
  for (Index i = 0; i < instance.size(); ++i) {
    const double r = radii[i];
    double pull = instance.weights[i];
    if (power == 1) {
      objective += pull * r;
    } else {
      pull *= instance.slope(r);
      objective += pull * (r - std::min(r, 1.0) * (power - 1) / power);
    }
    const double excess = r - std::min(std::max(r, instance.lower[i]), instance.upper[i]);
    squares += excess * excess;
    gradient[i] = excess - compliance_ * pull;
  }
  return {-compliance_ * objective, squares / 2};
}

// Projects the gradient onto the moves that are allowed. L-BFGS then makes no others.
void Relaxer::constrain(std::vector<double>& gradient) const {
  const Index k = balls_->size();
  const int n = balls_->dim;
  double* on_radii = gradient.data() + k * n;
  std::fill_n(on_radii - pinned_ * n, pinned_ * n, 0.0);
  std::fill_n(on_radii + k - pinned_, pinned_, 0.0);
  if (!instance_->tied()) return;
  const double* ratios = instance_->ratios.data();
  const auto count = static_cast<int>(k);
  const double along = pinned_ > 0 ? 0 : dot(count, ratios, on_radii) / dot(count, ratios, ratios);
  for (Index i = 0; i < k; ++i) on_radii[i] = along * ratios[i];
}

void Relaxer::store(const std::vector<double>& y) {
  const auto split = y.begin() + static_cast<Index>(balls_->centers.size());
  std::copy(y.begin(), split, balls_->centers.begin());
  std::copy_n(split, balls_->size(), balls_->radii.begin());
}

void Relaxer::list_neighbours() {
  const std::vector<double>& radii = balls_->radii;
  const double mean = std::accumulate(radii.begin(), radii.end(), 0.0) / balls_->size();
  // In high dimension the volume of a thick skin would hold every ball.
  const double skin = std::min(0.3, 0.9 / balls_->dim + 0.02);
  neighbours_.rebuild(*instance_->walls, *balls_, skin, std::max(mean, 1e-9 * instance_->length));
}

}  // namespace malfatti
