#include "malfatti/proof/relaxation.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace malfatti::proof {
namespace {

constexpr int kRounds = 4;
constexpr int kSweepsPerRound = 3;
constexpr double kStiff = 0.3;
constexpr double kHope = 0.9;
// Up to here it pays to visit every corner of a box.
constexpr int kCornerDim = 3;

}  // namespace

Relaxation::Relaxation(const Question& question)
    : question_(question),
      slack_(question.slack()),
      middle_(question.variables()),
      half_(middle_),
      gain_(middle_),
      reduced_(middle_),
      x_(middle_),
      free_(middle_),
      blame_(middle_),
      offset_(question.dim),
      spread_(offset_),
      plane_(offset_) {}

bool Relaxation::tighten(Node& node) {
  linearise_objective(node.box);
  terms_.clear();
  rows_.clear();
  constraint_ = 0;
  add_walls();
  add_pairs();
  add_order();
  resume(node);

  double stiffness = kTiny;
  for (const double gain : gain_) stiffness += kStiff * gain;
  double left = surplus();
  for (int round = 0; round < kRounds && left >= 0; ++round) {
    const double before = left;
    for (int pass = 0; pass < kSweepsPerRound; ++pass) sweep(stiffness);
    left = surplus();
    if (round > 0 && left > kHope * before && left <= before) break;
  }
  if (left < 0) return false;
  narrow(node.box, left);
  record(node);
  return true;
}

void Relaxation::linearise_objective(const Box& box) {
  const Question& q = question_;
  for (int v = 0; v < q.variables(); ++v) {
    middle_[v] = box[v].middle();
    half_[v] = 0.5 * box[v].width() + slack_;  // The middle is rounded.
  }
  double sum = 0;
  for (int j = 0, v = q.first_size(); j < q.sizes(); ++j, ++v) {
    const double low = q.weights[j] * q.raised(box[v].low);
    const double high = q.weights[j] * q.raised(box[v].high);
    // A rising line through (-1, low) and (1, high) would dip below the curve near the upper end,
    // which lies just inside x = 1. Lifting it by the slope over that distance makes up for it.
    gain_[v] = 0.5 * (high - low);
    sum += 0.5 * (high + low) + 4 * gain_[v] * slack_ / half_[v];
  }
  base_ = sum - q.target + q.value_error() * (sum + q.target) + kTiny;
}

void Relaxation::add_walls() {
  const Question& q = question_;
  for (int ball = 0; ball < q.balls(); ++ball) {
    for (int wall = 0; wall < q.walls(); ++wall) {
      for (int a = 0; a < q.dim; ++a) add_term(ball * q.dim + a, q.normals[wall * q.dim + a]);
      add_term(q.size_of(ball), q.ratios[ball]);
      close_row(q.offsets[wall]);
    }
  }
}

void Relaxation::add_pairs() {
  const Question& q = question_;
  for (int i = 0; i < q.balls(); ++i) {
    for (int j = i + 1; j < q.balls(); ++j) {
      const int s = q.size_of(i);
      const int t = q.size_of(j);
      const double widest =
          q.ratios[i] * (middle_[s] + half_[s]) + q.ratios[j] * (middle_[t] + half_[t]);
      double nearest = 0;
      double central = 0;
      for (int a = 0; a < q.dim; ++a) {
        offset_[a] = middle_[i * q.dim + a] - middle_[j * q.dim + a];
        spread_[a] = half_[i * q.dim + a] + half_[j * q.dim + a];
        const double gap = std::max(std::abs(offset_[a]) - spread_[a], 0.0);
        nearest += gap * gap;
        central += offset_[a] * offset_[a];
      }
      if (nearest >= widest * widest) {
        ++constraint_;
        continue;
      }
      const double level = plane_above_distance();
      double excess = level - std::sqrt(central);
      for (int a = 0; a < q.dim; ++a) {
        add_term(i * q.dim + a, -plane_[a]);
        add_term(j * q.dim + a, plane_[a]);
        excess += plane_[a] * offset_[a];
      }
      if (s == t) {
        add_term(s, q.ratios[i] + q.ratios[j]);
      } else {
        add_term(s, q.ratios[i]);
        add_term(t, q.ratios[j]);
      }
      close_row(level, excess);
    }
  }
}

void Relaxation::add_order() {
  for (const auto& [larger, smaller] : question_.order) {
    add_term(larger, -1);
    add_term(smaller, 1);
    close_row(0);
  }
}

// Sets `plane_` and returns a level with |d| <= level + plane · d for all d in offset ± spread.
double Relaxation::plane_above_distance() {
  const int dim = question_.dim;
  if (dim > kCornerDim) {
    // Each square lies below its secant, and the root of their sum below its tangent.
    double squared = 0;
    double spread = 0;
    for (int a = 0; a < dim; ++a) {
      squared += offset_[a] * offset_[a];
      spread += spread_[a] * spread_[a];
    }
    const double touch = std::sqrt(squared + spread);
    for (int a = 0; a < dim; ++a) plane_[a] = offset_[a] / touch;
    return spread / touch;
  }

  // The distance is convex, so a plane that clears it at the corners clears it everywhere.
  const int corners = 1 << dim;
  const auto side = [](int corner, int a) { return (corner >> a & 1) != 0 ? 1.0 : -1.0; };
  std::array<double, 1 << kCornerDim> distances{};
  std::ranges::fill(plane_, 0.0);
  for (int corner = 0; corner < corners; ++corner) {
    double squared = 0;
    for (int a = 0; a < dim; ++a) {
      const double d = offset_[a] + side(corner, a) * spread_[a];
      squared += d * d;
    }
    distances[corner] = std::sqrt(squared);
    for (int a = 0; a < dim; ++a) plane_[a] += side(corner, a) * distances[corner];
  }
  for (int a = 0; a < dim; ++a) {
    plane_[a] = std::clamp(plane_[a] / (corners * spread_[a]), -1.0, 1.0);
  }
  double level = 0;
  for (int corner = 0; corner < corners; ++corner) {
    double above = distances[corner];
    for (int a = 0; a < dim; ++a) above -= plane_[a] * (offset_[a] + side(corner, a) * spread_[a]);
    level = std::max(level, above);
  }
  return level;
}

void Relaxation::add_term(int variable, double slope) {
  terms_.push_back({variable, slope * half_[variable]});
  row_shift_ += slope * middle_[variable];
}

// Keeps the row only if some point of the box breaks it.
void Relaxation::close_row(double level, double excess) {
  const int begin = rows_.empty() ? 0 : rows_.back().end;
  const int end = static_cast<int>(terms_.size());
  level += slack_ - row_shift_;
  double reach = 0;
  double squared = 0;
  for (int t = begin; t < end; ++t) {
    reach += std::abs(terms_[t].slope);
    squared += terms_[t].slope * terms_[t].slope;
  }
  if (reach > level) {
    rows_.push_back({constraint_, begin, end, level, 1 / squared, 0, excess});
  } else {
    terms_.resize(begin);
  }
  row_shift_ = 0;
  ++constraint_;
}

void Relaxation::resume(const Node& node) {
  for (int v = 0; v < question_.variables(); ++v) {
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
  const int variables = question_.variables();
  const double give = 1 / stiffness;
  for (int v = 0; v < variables; ++v) free_[v] = x_[v] + give * reduced_[v];
  for (Row& row : rows_) {
    double broken = -row.level;
    for (int t = row.begin; t < row.end; ++t) {
      broken += terms_[t].slope * std::min(std::max(free_[terms_[t].variable], -1.0), 1.0);
    }
    const double change = std::max(stiffness * row.step * broken, -row.multiplier);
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
  for (int v = 0; v < question_.variables(); ++v) {
    sum += std::abs(reduced_[v]);
    magnitude += gain_[v];
  }
  return sum + 4 * kEps * static_cast<double>(rows_.size() + x_.size() + 8) * magnitude;
}

// Moving x away from its best end costs |reduced| a unit, and only `surplus` can be spent.
void Relaxation::narrow(Box& box, double surplus) const {
  for (int v = 0; v < question_.variables(); ++v) {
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
  const Question& q = question_;
  for (int v = 0; v < q.variables(); ++v) node.point[v] = middle_[v] + half_[v] * x_[v];
  node.multipliers.clear();
  std::ranges::fill(blame_, 0.0);
  for (const Row& row : rows_) {
    if (!(row.multiplier > 0)) continue;
    node.multipliers.push_back({row.constraint, row.multiplier});
    if (row.excess <= 0) continue;
    double total = 0;
    for (int t = row.begin; t < row.begin + 2 * q.dim; ++t) total += half_[terms_[t].variable];
    for (int t = row.begin; t < row.begin + 2 * q.dim; ++t) {
      const int v = terms_[t].variable;
      blame_[v] += row.multiplier * row.excess * half_[v] / total;
    }
  }
  for (int j = 0, v = q.first_size(); j < q.sizes(); ++j, ++v) {
    const Interval& size = node.box[v];
    blame_[v] =
        q.weights[j] * (0.5 * (q.raised(size.low) + q.raised(size.high)) - q.raised(size.middle()));
  }
}

}  // namespace malfatti::proof
