#include "malfatti/proof/relaxation.hpp"

#include <algorithm>
#include <cmath>

#include "malfatti/support/dispatch.hpp"

namespace malfatti::proof {
namespace {

constexpr int kRounds = 4;
constexpr int kSweepsPerRound = 3;
constexpr double kStiffness = 0.2;
// Another round is worth its cost while the surplus shrinks to this share.
constexpr double kRelaxationHeadway = 0.8;

}  // namespace

Relaxation::Relaxation(const TreeProblem& problem)
    : problem_(problem),
      slack_(problem.slack()),
      middle_(problem.variables()),
      half_(middle_),
      gain_(middle_),
      reduced_(middle_),
      x_(middle_),
      free_(middle_),
      offset_(problem.dim),
      spread_(offset_),
      plane_(offset_) {}

bool Relaxation::tighten(Node& node) {
  linearise_objective(node.box);
  rows_.clear();
  constraint_ = 0;
  with_dimension(problem_.dim, [&](auto dim) {
    add_walls(dim);
    add_rounds();
    add_obstacles();
    add_pairs(dim);
  });
  add_order();
  resume(node);

  double stiffness = kTiny;
  for (const double gain : gain_) stiffness += kStiffness * gain;
  double left = surplus();
  for (int round = 0; round < kRounds && left >= 0; ++round) {
    const double before = left;
    for (int pass = 0; pass < kSweepsPerRound; ++pass) sweep(stiffness);
    left = surplus();
    if (round > 0 && left > kRelaxationHeadway * before && left <= before) break;
  }
  if (left < 0) return false;
  narrow(node.box, left);
  record(node);
  return true;
}

void Relaxation::linearise_objective(const Box& box) {
  const TreeProblem& p = problem_;
  for (int v = 0; v < p.variables(); ++v) {
    middle_[v] = box[v].middle();
    half_[v] = 0.5 * box[v].width() + slack_;  // The middle is rounded.
  }
  double sum = 0;
  for (int j = 0, v = p.first_size(); j < p.sizes(); ++j, ++v) {
    const double low = p.weights[j] * p.raised(box[v].low);
    const double high = p.weights[j] * p.raised(box[v].high);
    // A rising line through (-1, low) and (1, high) would dip below the curve near the upper end,
    // which lies just inside x = 1. Lifting it by the slope over that distance makes up for it.
    gain_[v] = 0.5 * (high - low);
    sum += 0.5 * (high + low) + 4 * gain_[v] * slack_ / half_[v];
  }
  base_ = sum - p.target + p.value_error() * (sum + p.target) + kTiny;
}

template <class Dim>
void Relaxation::add_walls(Dim dim) {
  const TreeProblem& p = problem_;
  for (int ball = 0; ball < p.balls(); ++ball) {
    const int first = ball * dim;
    const int size = p.size_of(ball);
    const double radius = p.ratios[ball] * (middle_[size] + half_[size]);
    for (int wall = 0; wall < p.walls(); ++wall, ++constraint_) {
      const double* normal = &p.normals[wall * dim];
      double reach = radius;
      for (int a = 0; a < dim; ++a) {
        reach += normal[a] * middle_[first + a] + std::abs(normal[a]) * half_[first + a];
      }
      if (reach <= p.offsets[wall]) continue;
      Row& row = open_row(p.offsets[wall]);
      for (int a = 0; a < dim; ++a) add_term(row, first + a, normal[a]);
      add_term(row, size, p.ratios[ball]);
    }
  }
}

// A round wall lies within each of its tangent planes. This one faces the middle of the box.
void Relaxation::add_rounds() {
  const TreeProblem& p = problem_;
  for (const Round& wall : p.rounds) {
    for (int ball = 0; ball < p.balls(); ++ball, ++constraint_) {
      const int first = ball * p.dim;
      const int size = p.size_of(ball);
      double squared = kTiny;
      double farthest = 0;
      for (int a = 0; a < wall.axes(); ++a) {
        offset_[a] = middle_[first + a] - wall.center[a];
        const double far = std::abs(offset_[a]) + half_[first + a];
        squared += offset_[a] * offset_[a];
        farthest += far * far;
      }
      const double radius = p.ratios[ball] * (middle_[size] + half_[size]);
      if (std::sqrt(farthest) + radius <= wall.radius) continue;
      const double length = std::sqrt(squared);
      if (length < slack_) continue;  // On the axis, no direction is better than another.
      Row& row = open_row(wall.radius);
      for (int a = 0; a < wall.axes(); ++a) {
        const double normal = offset_[a] / length;
        row.level += normal * wall.center[a];
        add_term(row, first + a, normal);
      }
      add_term(row, size, p.ratios[ball]);
    }
  }
}

// As for a pair, of which one ball is fixed.
void Relaxation::add_obstacles() {
  const TreeProblem& p = problem_;
  for (const Round& obstacle : p.obstacles) {
    for (int ball = 0; ball < p.balls(); ++ball, ++constraint_) {
      const int first = ball * p.dim;
      const int size = p.size_of(ball);
      double nearest = 0;
      for (int a = 0; a < p.dim; ++a) {
        offset_[a] = middle_[first + a] - obstacle.center[a];
        spread_[a] = half_[first + a];
        const double gap = std::max(std::abs(offset_[a]) - spread_[a], 0.0);
        nearest += gap * gap;
      }
      const double radius = p.ratios[ball] * (middle_[size] + half_[size]);
      if (std::sqrt(nearest) >= obstacle.radius + radius) continue;
      Row& row = open_row(plane_above_distance(p.dim) - obstacle.radius);
      for (int a = 0; a < p.dim; ++a) {
        row.level -= plane_[a] * obstacle.center[a];
        add_term(row, first + a, -plane_[a]);
      }
      add_term(row, size, p.ratios[ball]);
    }
  }
}

template <class Dim>
void Relaxation::add_pairs(Dim dim) {
  const TreeProblem& p = problem_;
  for (int i = 0; i < p.balls(); ++i) {
    for (int j = i + 1; j < p.balls(); ++j, ++constraint_) {
      const int s = p.size_of(i);
      const int t = p.size_of(j);
      const double widest =
          p.ratios[i] * (middle_[s] + half_[s]) + p.ratios[j] * (middle_[t] + half_[t]) + p.spacing;
      double nearest = 0;
      for (int a = 0; a < dim; ++a) {
        offset_[a] = middle_[i * dim + a] - middle_[j * dim + a];
        spread_[a] = half_[i * dim + a] + half_[j * dim + a];
        const double gap = std::max(std::abs(offset_[a]) - spread_[a], 0.0);
        nearest += gap * gap;
      }
      if (nearest >= widest * widest) continue;
      Row& row = open_row(plane_above_distance(dim) - p.spacing);
      for (int a = 0; a < dim; ++a) {
        add_term(row, i * dim + a, -plane_[a]);
        add_term(row, j * dim + a, plane_[a]);
      }
      if (s == t) {
        add_term(row, s, p.ratios[i] + p.ratios[j]);
      } else {
        add_term(row, s, p.ratios[i]);
        add_term(row, t, p.ratios[j]);
      }
    }
  }
}

void Relaxation::add_order() {
  for (const auto& [larger, smaller] : problem_.order) {
    if (middle_[larger] - half_[larger] < middle_[smaller] + half_[smaller]) {
      Row& row = open_row(0);
      add_term(row, larger, -1);
      add_term(row, smaller, 1);
    }
    ++constraint_;
  }
}

// Sets `plane_` and returns a level with |d| <= level + plane · d for all d in offset ± spread.
// The plane meets the distance at the farthest corner and at that corner's neighbours.
template <class Dim>
double Relaxation::plane_above_distance(Dim dim) {
  double squared = 0;
  for (int a = 0; a < dim; ++a) {
    const double far = std::abs(offset_[a]) + spread_[a];
    squared += far * far;
  }
  const double farthest = std::sqrt(squared);
  // The subtraction below may cancel. A neighbour that seems too far only lifts the plane.
  squared *= 1 + 4 * (dim + 8) * kEps;
  double level = farthest;
  for (int a = 0; a < dim; ++a) {
    const double neighbour = std::sqrt(squared - 4 * std::abs(offset_[a]) * spread_[a]);
    plane_[a] = 2 * offset_[a] / (farthest + neighbour);
    level -= std::abs(plane_[a]) * (std::abs(offset_[a]) + spread_[a]);
  }
  return level;
}

Relaxation::Row& Relaxation::open_row(double level) {
  const int begin = rows_.empty() ? 0 : rows_.back().end;
  // A row has at most one term for each variable.
  if (terms_.size() < begin + x_.size()) terms_.resize(2 * (begin + x_.size()));
  return rows_.emplace_back(Row{constraint_, begin, begin, level + slack_, 0, 0});
}

void Relaxation::add_term(Row& row, int variable, double slope) {
  const double scaled = slope * half_[variable];
  terms_[row.end++] = {variable, scaled};
  row.level -= slope * middle_[variable];
  row.squared += scaled * scaled;
}

void Relaxation::resume(const Node& node) {
  for (int v = 0; v < problem_.variables(); ++v) {
    x_[v] = std::clamp((node.point[v] - middle_[v]) / half_[v], -1.0, 1.0);
  }
  auto known = node.multipliers.begin();
  for (Row& row : rows_) {
    while (known != node.multipliers.end() && known->constraint < row.constraint) ++known;
    if (known == node.multipliers.end()) break;
    if (known->constraint == row.constraint) row.multiplier = known->value;
  }
}

// Pulls x along the Lagrangian's slopes, and lets each row in turn push back as far as it is
// broken.
void Relaxation::sweep(double stiffness) {
  const int variables = problem_.variables();
  const double give = 1 / stiffness;
  for (int v = 0; v < variables; ++v) free_[v] = x_[v] + give * reduced_[v];
  for (Row& row : rows_) {
    if (row.squared == 0) continue;  // Two centres of size 0 that coincide have no slope.
    double broken = -row.level;
    for (int t = row.begin; t < row.end; ++t) {
      broken += terms_[t].slope * std::min(std::max(free_[terms_[t].variable], -1.0), 1.0);
    }
    const double change = std::max(stiffness / row.squared * broken, -row.multiplier);
    if (change == 0) continue;
    row.multiplier += change;
    for (int t = row.begin; t < row.end; ++t) {
      free_[terms_[t].variable] -= give * change * terms_[t].slope;
    }
  }
  for (int v = 0; v < variables; ++v) {
    reduced_[v] = stiffness * (free_[v] - x_[v]);
    x_[v] = std::min(std::max(free_[v], -1.0), 1.0);
  }
}

// How far the Lagrangian bound is above the target, at most. Computed afresh from the multipliers,
// so nothing that the sweeps did needs to be trusted.
double Relaxation::surplus() {
  reduced_ = gain_;
  double sum = base_;
  double magnitude = std::abs(base_);
  for (const Row& row : rows_) {
    if (!(row.multiplier > 0)) continue;
    sum += row.multiplier * row.level;
    magnitude += row.multiplier * std::abs(row.level);
    for (int t = row.begin; t < row.end; ++t) {
      const double force = row.multiplier * terms_[t].slope;
      reduced_[terms_[t].variable] -= force;
      magnitude += std::abs(force);
    }
  }
  for (int v = 0; v < problem_.variables(); ++v) {
    sum += std::abs(reduced_[v]);
    magnitude += gain_[v];
  }
  return sum + 4 * kEps * static_cast<double>(rows_.size() + x_.size() + 8) * magnitude;
}

// Moving x away from its best end costs |reduced| a unit, and only `surplus` can be spent.
void Relaxation::narrow(Box& box, double surplus) const {
  for (int v = 0; v < problem_.variables(); ++v) {
    const double cost = std::abs(reduced_[v]);
    if (!(surplus < 2 * cost)) continue;
    const double from_middle = half_[v] * (1 - surplus / cost) - slack_;
    if (reduced_[v] > 0) {
      box[v].low = std::clamp(middle_[v] + from_middle, box[v].low, box[v].high);
    } else {
      box[v].high = std::clamp(middle_[v] - from_middle, box[v].low, box[v].high);
    }
  }
}

void Relaxation::record(Node& node) {
  for (int v = 0; v < problem_.variables(); ++v) node.point[v] = middle_[v] + half_[v] * x_[v];
  node.multipliers.clear();
  for (const Row& row : rows_) {
    if (row.multiplier > 0) node.multipliers.push_back({row.constraint, row.multiplier});
  }
}

}  // namespace malfatti::proof
