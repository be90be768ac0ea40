#include "malfatti/proof/tightener.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "malfatti/support/dispatch.hpp"

namespace malfatti::proof {
namespace {

// Another round is worth its cost while some interval shrinks to this share of its width.
constexpr double kHeadway = 0.9;
constexpr int kMaxRounds = 20;

bool raise_low(Interval& interval, double low) {
  interval.low = std::max(interval.low, low);
  return interval.low <= interval.high;
}

bool cut_high(Interval& interval, double high) {
  interval.high = std::min(interval.high, high);
  return interval.low <= interval.high;
}

double farthest(const Interval& a, const Interval& b) {
  return std::max(a.high - b.low, b.high - a.low);
}

// Requires ahead - behind >= distance.
bool keep_ahead(Interval& ahead, Interval& behind, double distance) {
  return raise_low(ahead, behind.low + distance) && cut_high(behind, ahead.high - distance);
}

}  // namespace

Tightener::Tightener(const TreeProblem& problem)
    : problem_(problem),
      slack_(problem.slack()),
      follows_(problem.sizes() + 1),
      terms_(problem.sizes()),
      tails_(problem.sizes() + 1),
      widths_(problem.variables()) {
  const int first = problem.first_size();
  for (const auto& [larger, smaller] : problem.order) {
    if (larger >= first && smaller == larger + 1) follows_[smaller - first] = 1;
  }
  double most = problem.target;
  for (int j = 0; j < problem.sizes(); ++j) {
    most += problem.weights[j] * problem.raised(problem.upper[first + j]);
  }
  value_slack_ = problem.value_error() * most + kTiny;
}

bool Tightener::tighten(Box& box) {
  return with_dimension(problem_.dim, [&](auto dim) {
    bool headway = true;
    for (int round = 0; headway && round < kMaxRounds; ++round) {
      std::transform(box.begin(), box.end(), widths_.begin(),
                     [](const Interval& each) { return each.width(); });
      if (!(by_order(box) && by_target(box) && by_walls(box, dim) && by_pairs(box, dim) &&
            by_prefix_caps(box))) {
        return false;
      }
      headway = false;
      for (int v = 0; v < problem_.variables(); ++v) {
        headway |= box[v].width() + slack_ < kHeadway * widths_[v];
      }
    }
    return true;
  });
}

bool Tightener::by_order(Box& box) const {
  return std::all_of(problem_.order.begin(), problem_.order.end(), [&](const auto& pair) {
    return keep_ahead(box[pair.first], box[pair.second], 0);
  });
}

// Size j, with the sizes that cannot exceed it, must supply what the others cannot.
bool Tightener::by_target(Box& box) {
  const TreeProblem& p = problem_;
  Interval* sizes = &box[p.first_size()];
  for (int j = p.sizes() - 1; j >= 0; --j) {
    terms_[j] = p.weights[j] * p.raised(sizes[j].high);
    tails_[j] = tails_[j + 1] + terms_[j];
  }
  double before = 0;
  for (int j = 0; j < p.sizes(); ++j) {
    const double known = p.raised(sizes[j].low);
    double least = known;
    double weight = 0;
    for (int last = j; last == j || follows_[last] != 0; ++last) {
      weight += p.weights[last];
      const double needed = p.target - value_slack_ - before - tails_[last + 1];
      if (weight > 0 && needed > least * weight) least = needed / weight;
    }
    if (least > known && !raise_low(sizes[j], root(least) * (1 - slack_))) return false;
    before = std::min(before + terms_[j], p.prefix_caps[j]);
  }
  return before + value_slack_ >= p.target;
}

// Size j, with the sizes that are at least as large, must stay within every cap that counts it.
bool Tightener::by_prefix_caps(Box& box) {
  const TreeProblem& p = problem_;
  Interval* sizes = &box[p.first_size()];
  double sum = 0;
  for (int j = 0; j < p.sizes(); ++j) {
    terms_[j] = p.weights[j] * p.raised(sizes[j].low);
    sum += terms_[j];
  }
  double spare = std::numeric_limits<double>::infinity();
  for (int j = p.sizes() - 1; j >= 0; --j) {
    spare = std::min(spare, p.prefix_caps[j] + value_slack_ - sum);
    if (spare < 0) return false;
    sum -= terms_[j];
    const double known = p.raised(sizes[j].high);
    double most = known;
    double weight = 0;
    double allowed = spare;
    for (int first = j; first == j || follows_[first + 1] != 0; --first) {
      weight += p.weights[first];
      allowed += terms_[first];
      if (allowed < most * weight) most = allowed / weight;
    }
    if (most < known && !cut_high(sizes[j], root(most + kTiny) * (1 + slack_))) return false;
  }
  return true;
}

// No variable may use up more than is spare when all the others keep farthest from the wall.
template <class Dim>
bool Tightener::by_walls(Box& box, Dim dim) const {
  const TreeProblem& p = problem_;
  for (int ball = 0; ball < p.balls(); ++ball) {
    Interval* center = &box[ball * dim];
    Interval& size = box[p.size_of(ball)];
    const double ratio = p.ratios[ball];
    for (int wall = 0; wall < p.walls(); ++wall) {
      const double* normal = &p.normals[wall * dim];
      double spare = p.offsets[wall] + slack_ - ratio * size.low;
      for (int a = 0; a < dim; ++a) {
        spare -= std::min(normal[a] * center[a].low, normal[a] * center[a].high);
      }
      if (spare < 0) return false;
      if (ratio * size.width() > spare) cut_high(size, size.low + spare / ratio);
      for (int a = 0; a < dim; ++a) {
        if (std::abs(normal[a]) * center[a].width() <= spare) continue;
        if (normal[a] > 0) {
          cut_high(center[a], center[a].low + spare / normal[a]);
        } else {
          raise_low(center[a], center[a].high + spare / normal[a]);
        }
      }
    }
  }
  return true;
}

// Two radii add up to at most the largest distance, and each coordinate must supply the part of
// the smallest distance that the other coordinates cannot.
template <class Dim>
bool Tightener::by_pairs(Box& box, Dim dim) const {
  const TreeProblem& p = problem_;
  for (int i = 0; i < p.balls(); ++i) {
    for (int j = i + 1; j < p.balls(); ++j) {
      Interval* u = &box[i * dim];
      Interval* v = &box[j * dim];
      Interval& s = box[p.size_of(i)];
      Interval& t = box[p.size_of(j)];
      double squared = 0;
      for (int a = 0; a < dim; ++a) {
        const double far = farthest(u[a], v[a]);
        squared += far * far;
      }
      const double widest = p.ratios[i] * s.high + p.ratios[j] * t.high;
      if (widest * widest > squared) {
        const double distance = std::sqrt(squared) + slack_;
        const bool fits = &s == &t
                              ? cut_high(s, distance / (p.ratios[i] + p.ratios[j]))
                              : cut_high(s, (distance - p.ratios[j] * t.low) / p.ratios[i]) &&
                                    cut_high(t, (distance - p.ratios[i] * s.low) / p.ratios[j]);
        if (!fits) return false;
      }

      const double apart = p.ratios[i] * s.low + p.ratios[j] * t.low - slack_;
      if (apart <= 0) continue;
      // The subtraction below may cancel, so its error is removed before the root is taken.
      const double lacking = apart * apart - squared * (1 + 4 * (dim + 8) * kEps);
      for (int a = 0; a < dim; ++a) {
        const double far = farthest(u[a], v[a]);
        const double needed = lacking + far * far;
        if (needed <= 0) continue;
        const double along = std::sqrt(needed) - slack_;
        if (along <= 0) continue;
        if (v[a].high - u[a].low < along) {
          if (!keep_ahead(u[a], v[a], along)) return false;
        } else if (u[a].high - v[a].low < along) {
          if (!keep_ahead(v[a], u[a], along)) return false;
        }
      }
    }
  }
  return true;
}

double Tightener::root(double value) const {
  if (problem_.power == 1) return value;
  return problem_.power == 2 ? std::sqrt(value) : std::pow(value, 1.0 / problem_.power);
}

}  // namespace malfatti::proof
