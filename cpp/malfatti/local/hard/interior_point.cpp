#include "malfatti/local/hard/interior_point.hpp"

#include <memory>
#include <utility>

#include "malfatti/local/hard/central_path.hpp"
#include "malfatti/local/hard/newton_system.hpp"
#include "malfatti/local/soft/relax.hpp"
#include "malfatti/room/neighbours.hpp"

namespace malfatti {
namespace {

// Caps the stiffness m / s of a contact. Redundant contacts would otherwise trade their rounding
// errors for wild multipliers.
constexpr double kGive = 1e-10;
constexpr double kConverged = 1e-10;
// A soft ball that fills a round wall ends within about one overlap of its axis.
constexpr double kOverlapsFromAxis = 10;
// The share of the adverse curvature that is left out rises and falls by this factor. A little
// always is, or balls that can turn freely would make the matrix singular.
constexpr double kCautionFactor = 8;
constexpr double kLeastCaution = 1e-6;
constexpr int kSlowSteps = 3;  // in a row, that did not halve the error
// Each corrector costs a solve, which pays only beside a factorisation of some size.
constexpr int kCorrectors = 2;
constexpr double kLeastWorkToCorrect = 3e5;
// Free radii leave no ball loose. Where steps are dear, a thin skin then saves a fifth of the work.
constexpr double kSkin = 0.2;
constexpr double kThinSkin = 0.06;
constexpr double kThinSkinWork = 2e8;
constexpr double kMostWorkToCount = 1.2e10;  // by the estimate; no finite budget comes near it

void list_neighbours(const Problem& problem, const Balls& balls, Neighbours& neighbours) {
  std::vector<double> radii = balls.radii;
  const auto middle = radii.begin() + balls.size() / 2;
  std::nth_element(radii.begin(), middle, radii.end());
  const bool thin =
      problem.by_radii() && !problem.tied() && cross_section_work(problem) > kThinSkinWork;
  const double skin = std::min(thin ? kThinSkin : kSkin, 0.6 / balls.dim + 0.02);
  neighbours.rebuild(*problem.walls, balls, skin, std::max(*middle, 1e-3 * problem.length));
}

std::unique_ptr<NewtonSystem> make_system(const Problem& problem, const Balls& balls,
                                          const std::vector<Link>& pairs, const Stop& stop) {
  const int block = problem.dim() + (problem.tied() ? 0 : 1);
  return std::make_unique<NewtonSystem>(balls, block, problem.tied(), pairs, stop);
}

template <class Dim>
class InteriorPoint {
 public:
  InteriorPoint(Dim n, const Problem& problem, Balls balls, const Stop& stop)
      : n_(n),
        problem_(problem),
        stop_(stop),
        balls_(std::move(balls)),
        step_(balls_),
        pull_(balls_),
        held_axes_(balls_.size()),
        // By volume, short steps come from tiny balls, and a higher barrier only sets them loose.
        follower_(problem.by_radii()) {}

  Solution solve(double softness, int most_steps) {
    choose_units();
    if (!problem_.walls->flat()) hold_on_axes(softness);
    barrier_ = first_barrier(balls_.size(), softness);
    update_constraints(stiffness(problem_, softness));
    Solution best{.balls = balls_, .contacts = {}};
    double least = kInfinity;
    for (int step = 0, idle = 0; step < most_steps && !stop_.fired(); ++step) {
      linearise();
      const double error = measure_error();
      idle = error < 0.5 * least ? 0 : idle + 1;
      if (error < least || least > kConverged) {
        least = error;
        record(best);
      }
      if (least < 1e-13 || (least < kConverged && idle >= 3) || hopeless()) break;
      if (idle >= kSlowSteps && problem_.walls->has_rounds()) second_order_ = true;
      if (!factorise_boldly()) break;
      const int correctors = system_->work() < kLeastWorkToCorrect ? 0 : kCorrectors;
      follower_.plan_step(constraints_, barrier_, correctors, [this] { compute_step(); });
      advance();
      if (neighbours_.strayed(n_, balls_.centers.data(), balls_.radii.data(), 0.5)) {
        update_constraints(0);
      }
    }
    best.converged = least < kConverged;
    best.value = problem_.make_feasible(best.balls);
    return best;
  }

 private:
  void choose_units() {
    for (Index i = 0; i < balls_.size(); ++i) {
      const double radius = std::max(balls_.radii[i], 1e-3 * problem_.length);
      lengths_.push_back(radius);
      forces_.push_back(problem_.weights[i] * problem_.slope(radius));
    }
    largest_force_ = std::max(*std::max_element(forces_.begin(), forces_.end()), 1e-200);
    for (double& force : forces_) force = std::max(force, 1e-4 * largest_force_);
  }

  // A ball that fills a round wall touches it all round, where the distance has no gradient. It is
  // held on the axis instead, and the wall takes up any sideways force.
  void hold_on_axes(double softness) {
    const Walls& walls = *problem_.walls;
    const double near = kOverlapsFromAxis * softness * problem_.length;
    Point outward(n_);
    for (Index i = 0; i < balls_.size(); ++i) {
      double* center = balls_.center(i);
      walls.visit_near(n_, center, balls_.radii[i] + near, [&](Index wall, double /*gap*/) {
        if (!walls.encloses(wall)) return;
        const Touch touch = walls.touch(n_, wall, center, outward.data());
        const double from_axis = touch.curvature > 0 ? 1 / touch.curvature : 0;
        if (from_axis > near || held_axes_[i] > 0) return;
        add_scaled(n_, -from_axis, outward.data(), center);
        held_axes_[i] = touch.axes;
      });
    }
  }

  // Adds the constraints that have come near. Old ones stay, so the matrix seldom changes shape.
  void update_constraints(double soft_stiffness) {
    for (Index i = 0; i < balls_.size() && problem_.walls->has_outline(); ++i) {
      double* center = balls_.center(i);  // Edges cannot bring back a centre that is outside.
      if (problem_.walls->clearance(center, 1e-9) < 0) problem_.walls->move_inside(center, 1e-9);
    }
    list_neighbours(problem_, balls_, neighbours_);
    std::vector<Constraint> wanted;
    for (const auto [i, wall] : neighbours_.walls()) {
      const bool faces = problem_.walls->faces(wall, balls_.center(i), neighbours_.skin(i));
      if (faces && wall != problem_.walls->way_back())
        wanted.push_back({ConstraintKind::kWall, i, wall});
    }
    for (const auto [i, j, image] : neighbours_.pairs())
      wanted.push_back({ConstraintKind::kPair, i, j, image});
    const auto sized = [&](int i) { return !problem_.tied() || problem_.ratios[i] > 0; };
    for (int i = 0; i < balls_.size(); ++i) {
      const bool near = balls_.radii[i] - neighbours_.skin(i) <= problem_.lower[i];
      if (near && sized(i)) wanted.push_back({ConstraintKind::kLower, i, -1});
    }
    for (int i = 0; i < balls_.size(); ++i) {
      const bool near = balls_.radii[i] + neighbours_.skin(i) >= problem_.upper[i];
      if (near && sized(i)) wanted.push_back({ConstraintKind::kUpper, i, -1});
    }

    std::vector<Constraint> merged;
    std::set_union(constraints_.begin(), constraints_.end(), wanted.begin(), wanted.end(),
                   std::back_inserter(merged),
                   [](const Constraint& a, const Constraint& b) { return a.key() < b.key(); });
    constraints_ = std::move(merged);
    directions_.resize(constraints_.size() * n_);
    std::vector<Pair> pairs;
    for (Constraint& c : constraints_) {
      if (c.length == 0) introduce(c, soft_stiffness);
      if (c.kind == ConstraintKind::kPair) pairs.push_back({c.ball, c.other, c.image});
    }
    std::vector<Link> links = links_of(pairs);
    if (!system_ || links.size() != links_.size()) {
      system_ = make_system(problem_, balls_, links, stop_);
    }
    links_ = std::move(links);
  }

  // Puts a constraint on the central path, with the multiplier that its soft overlap implies.
  void introduce(Constraint& c, double soft_stiffness) {
    const Index partner = c.kind == ConstraintKind::kPair ? c.other : c.ball;
    c.length = std::min(lengths_[c.ball], lengths_[partner]);
    c.force = std::min(forces_[c.ball], forces_[partner]);
    const double product = barrier_ * c.length * c.force;
    const double value = evaluate(c, direction(c));
    if (soft_stiffness == 0) {
      c.slack = std::max(-value, 1e-3 * c.length);
    } else {  // solves multiplier / stiffness - slack = value, without cancellation
      const double root = std::sqrt(value * value + 4 * product / soft_stiffness);
      c.slack = value < 0 ? (root - value) / 2 : 2 * product / (soft_stiffness * (root + value));
    }
    c.multiplier = product / c.slack;
  }

  // The constraint's value, and its gradient with respect to the centre of c.ball.
  double evaluate(Constraint& c, double* toward) const {
    const double* center = balls_.center(c.ball);
    const double radius = balls_.radii[c.ball];
    if (c.kind == ConstraintKind::kPair) {
      Periods::Place place;
      const double* other = problem_.periods().moved(balls_.center(c.other), c.image, place);
      const double length = std::max(distance(n_, center, other), 1e-150);
      for (int d = 0; d < n_; ++d) toward[d] = (other[d] - center[d]) / length;
      return radius + balls_.radii[c.other] - length;
    }
    if (c.kind == ConstraintKind::kWall) {
      c.touch = problem_.walls->touch(n_, c.other, center, toward);
      return radius - c.touch.distance;
    }
    std::fill_n(toward, int{n_}, 0.0);
    return c.kind == ConstraintKind::kLower ? problem_.lower[c.ball] - radius
                                            : radius - problem_.upper[c.ball];
  }

  double* direction(const Constraint& c) { return &directions_[(&c - constraints_.data()) * n_]; }

  void linearise() {
    for (Constraint& c : constraints_) {
      c.value = evaluate(c, direction(c));
      // Curvature leaves a pair further apart than its linearisation promised.
      if (-c.value > c.slack + 1e-12 * c.length) c.slack = -c.value;
    }
    barrier_ = mean_product(constraints_);
  }

  // Sets pull_ to the objective's gradient less J' times the given forces.
  template <class Force>
  void balance(Force force_of) {
    std::fill(pull_.centers.begin(), pull_.centers.end(), 0.0);
    for (Index i = 0; i < balls_.size(); ++i) {
      pull_.radii[i] = problem_.weights[i] * problem_.slope(balls_.radii[i]);
    }
    for (const Constraint& c : constraints_) {
      const double force = force_of(c);
      add_scaled(n_, -force, direction(c), pull_.center(c.ball));
      pull_.radii[c.ball] -= c.radius_sign() * force;
      if (c.kind != ConstraintKind::kPair) continue;
      add_scaled(n_, force, direction(c), pull_.center(c.other));
      pull_.radii[c.other] -= force;
    }
    for (Index i = 0; i < balls_.size(); ++i) std::fill_n(pull_.center(i), held_axes_[i], 0.0);
  }

  [[nodiscard]] double pull_on_common_size() const {
    return dot(static_cast<int>(balls_.size()), problem_.ratios.data(), pull_.radii.data());
  }

  double measure_error() {
    balance([](const Constraint& c) { return c.multiplier; });
    double unbalanced = 0;
    for (const double entry : pull_.centers) unbalanced = std::max(unbalanced, std::abs(entry));
    if (problem_.tied()) {
      unbalanced = std::max(unbalanced, std::abs(pull_on_common_size()) / balls_.size());
    } else {
      for (const double entry : pull_.radii) unbalanced = std::max(unbalanced, std::abs(entry));
    }
    double violation = 0;
    for (const Constraint& c : constraints_) {
      // What is reported as a contact must be closed, far beyond the tolerance on the forces.
      const double open = 100 * c.slack * c.multiplier / (c.force * c.length);
      violation = std::max({violation, std::abs(c.value + c.slack) / problem_.length, open});
    }
    const double error = std::max(unbalanced / largest_force_, violation);
    return std::isnan(barrier_) ? kInfinity : error;
  }

  // Multipliers grow without bound when the lower bounds on the radii leave no room.
  [[nodiscard]] bool hopeless() const {
    return std::any_of(constraints_.begin(), constraints_.end(),
                       [&](const Constraint& c) { return !(c.multiplier < 1e9 * largest_force_); });
  }

  void record(Solution& solution) const {
    solution.balls = balls_;
    solution.contacts.clear();
    for (const Constraint& c : constraints_) {
      const double share = c.multiplier / c.force;
      if (share > std::min(c.slack / c.length, 1e-12) && c.slack < 1e-2 * c.length) {
        solution.contacts.push_back({c.kind, c.ball, c.other, c.multiplier, c.image});
      }
    }
  }

  bool factorise_boldly() {
    if (second_order_) caution_ = std::max(caution_ / kCautionFactor, kLeastCaution);
    while (!factorise()) {
      if (caution_ == 1 || stop_.fired()) return false;
      caution_ = std::min(caution_ * kCautionFactor * kCautionFactor, 1.0);
    }
    return true;
  }

  bool factorise() {
    NewtonSystem& system = *system_;
    system.clear();
    const int block = n_ + (problem_.tied() ? 0 : 1);
    Index pair = 0;
    for (Constraint& c : constraints_) {
      c.stiffness = c.multiplier / (c.slack + kGive * c.multiplier * c.length / largest_force_);
      const double* toward = direction(c);
      add_product(system.ball_block(c.ball), c.stiffness, toward, 1, 1, true);
      if (c.kind == ConstraintKind::kPair) {
        if (links_[pair] != Link{c.ball, c.other}) ++pair;
        add_product(system.ball_block(c.other), c.stiffness, toward, -1, -1, true);
        const double side = system.first_unknown(c.ball) < system.first_unknown(c.other) ? 1 : -1;
        add_product(system.pair_block(pair), c.stiffness, toward, side, -side, false);
        if (caution_ < 1) add_pair_curvature(c, system.pair_block(pair));
      }
      if (problem_.tied()) add_border(c);
      if (held_axes_[c.ball] < c.touch.axes) {
        const double share = c.touch.curvature > 0 ? 1 : 1 - caution_;
        add_across(system.ball_block(c.ball), share * c.multiplier * c.touch.curvature, toward,
                   c.touch.axes, true);
      }
    }
    // A loose ball has next to no stiffness; this keeps its steps within its skin.
    for (Index i = 0; i < balls_.size(); ++i) {
      const double drag = std::max(100 * barrier_, 1e-14) * forces_[i] / lengths_[i];
      for (int d = 0; d < block; ++d) system.ball_block(i).column(d)[d] += drag;
      if (!problem_.tied())
        system.ball_block(i).column(n_)[n_] -= (1 - caution_) * objective_curvature(i);
      for (int d = 0; d < held_axes_[i]; ++d) system.ball_block(i).column(d)[d] += 1e100;
      if (problem_.tied()) system.last_column()[system.size() - 1] += drag / balls_.size();
    }
    return system.factorise(stop_);
  }

  // block += stiffness * (row_sign * toward, 1) (column_sign * toward, 1)'
  void add_product(const NewtonSystem::Block& block, double stiffness, const double* toward,
                   double row_sign, double column_sign, bool upper_only) const {
    for (int c = 0; c < n_; ++c) {
      double* column = block.column(c);
      const double factor = stiffness * column_sign * toward[c];
      add_scaled(upper_only ? c + 1 : int{n_}, factor * row_sign, toward, column);
      if (!upper_only && !problem_.tied()) column[n_] += factor;
    }
    if (problem_.tied()) return;
    add_scaled(n_, stiffness * row_sign, toward, block.column(n_));
    block.column(n_)[n_] += stiffness;
  }

  // block += stiffness * (I - toward toward'), on the first `axes` coordinates
  static void add_across(const NewtonSystem::Block& block, double stiffness, const double* toward,
                         int axes, bool upper_only) {
    for (int d = 0; d < axes; ++d) {
      add_scaled(upper_only ? d + 1 : axes, -stiffness * toward[d], toward, block.column(d));
      block.column(d)[d] += stiffness;
    }
  }

  void add_pair_curvature(const Constraint& c, const NewtonSystem::Block& between) {
    const double apart =
        std::max(balls_.radii[c.ball] + balls_.radii[c.other] - c.value, 1e-3 * c.length);
    const double bending = (1 - caution_) * c.multiplier / apart;
    add_across(system_->ball_block(c.ball), -bending, direction(c), n_, true);
    add_across(system_->ball_block(c.other), -bending, direction(c), n_, true);
    add_across(between, bending, direction(c), n_, false);
  }

  [[nodiscard]] double objective_curvature(Index ball) const {
    const double radius = std::max(balls_.radii[ball] - problem_.pad, 1e-150);
    return problem_.weights[ball] * (problem_.power - 1) * problem_.slope(balls_.radii[ball]) /
           radius;
  }

  void add_border(const Constraint& c) {
    double* column = system_->last_column();
    const bool pair = c.kind == ConstraintKind::kPair;
    const double rate = problem_.ratios[c.ball] + (pair ? problem_.ratios[c.other] : 0);
    const double factor = c.stiffness * rate;
    add_scaled(n_, factor, direction(c), column + system_->first_unknown(c.ball));
    if (pair) add_scaled(n_, -factor, direction(c), column + system_->first_unknown(c.other));
    column[system_->size() - 1] += factor * rate;
  }

  // The Newton step towards slack * multiplier = aim.
  void compute_step() {
    const auto force_at_rest = [](const Constraint& c) {
      return c.multiplier + c.stiffness * (c.value + c.aim / c.multiplier);
    };
    balance(force_at_rest);
    solve_for_step();
    for (Constraint& c : constraints_) {
      double closing =
          dot(n_, direction(c), step_.center(c.ball)) + c.radius_sign() * step_.radii[c.ball];
      if (c.kind == ConstraintKind::kPair) {
        closing += step_.radii[c.other] - dot(n_, direction(c), step_.center(c.other));
      }
      c.multiplier_step = c.stiffness * (closing + c.value + c.aim / c.multiplier);
      c.slack_step = (c.aim - c.slack * (c.multiplier + c.multiplier_step)) / c.multiplier;
    }
  }

  void solve_for_step() {
    const bool tied = problem_.tied();
    unknowns_.resize(system_->size());
    for (Index i = 0; i < balls_.size(); ++i) {
      double* first = &unknowns_[system_->first_unknown(i)];
      std::copy_n(pull_.center(i), int{n_}, first);
      if (!tied) first[n_] = pull_.radii[i];
    }
    if (tied) unknowns_.back() = pull_on_common_size();
    system_->solve(unknowns_);
    for (Index i = 0; i < balls_.size(); ++i) {
      const double* first = &unknowns_[system_->first_unknown(i)];
      step_.set(i, first, tied ? problem_.ratios[i] * unknowns_.back() : first[n_]);
    }
  }

  void advance() {
    auto [primal, dual] = step_lengths(constraints_, std::max(0.99, 1 - 1e6 * barrier_) - 1e-5);
    for (Index i = 0; i < balls_.size(); ++i) {
      const double reach =
          std::sqrt(dot(n_, step_.center(i), step_.center(i))) + std::abs(step_.radii[i]);
      if (primal * reach > 0.5 * neighbours_.skin(i)) primal = 0.5 * neighbours_.skin(i) / reach;
    }
    for (Index i = 0; i < balls_.size(); ++i) {
      add_scaled(n_, primal, step_.center(i), balls_.center(i));
      balls_.radii[i] += primal * step_.radii[i];
    }
    for (Constraint& c : constraints_) {
      c.slack += primal * c.slack_step;
      c.multiplier += dual * c.multiplier_step;
    }
    follower_.took({primal, dual});
  }

  Dim n_;
  const Problem& problem_;
  const Stop& stop_;
  Balls balls_;
  Balls step_;
  Balls pull_;                  // the unbalanced force on each centre and radius
  std::vector<int> held_axes_;  // of each ball: how many of its first coordinates stay as they are
  std::vector<double> lengths_;
  std::vector<double> forces_;
  double largest_force_ = 1;
  double barrier_ = 0;  // the mean of slack * multiplier, in each constraint's units
  PathFollower follower_;
  bool second_order_ = false;
  double caution_ = 1;
  Neighbours neighbours_;
  std::vector<Constraint> constraints_;
  std::vector<double> directions_;
  std::vector<Link> links_;  // The pairs of two balls share one block of the matrix.
  std::unique_ptr<NewtonSystem> system_;
  std::vector<double> unknowns_;
};

}  // namespace

double cross_section_work(const Problem& problem) {
  const int n = problem.dim();
  return std::pow((n + 1) * balls_per_layer(problem.size(), n), 3) * 2 / (n * n);
}

double newton_work(const Problem& problem, const Balls& balls, const Stop& stop) {
  // Counting is not free, so spare it where the answer is plain.
  if (problem.by_radii() && cross_section_work(problem) > kMostWorkToCount) return kInfinity;
  Neighbours neighbours;
  list_neighbours(problem, balls, neighbours);
  return make_system(problem, balls, links_of(neighbours.pairs()), stop)->work();
}

Solution solve_interior_point(const Problem& problem, Balls balls, double softness,
                              const Stop& stop, int most_steps) {
  return with_dimension(problem.dim(), [&](auto n) {
    return InteriorPoint(n, problem, std::move(balls), stop).solve(softness, most_steps);
  });
}

}  // namespace malfatti
