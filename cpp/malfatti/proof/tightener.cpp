#include "malfatti/proof/tightener.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "malfatti/support/dispatch.hpp"

namespace malfatti::proof {
namespace {

// Another round is worth its cost while some interval shrinks to this share of its width.
constexpr double kTighteningHeadway = 0.9;
constexpr int kMaxTighteningRounds = 20;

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

double farthest(const Interval& interval, double x) { return farthest(interval, {x, x}); }

// Requires ahead - behind >= distance.
bool keep_ahead(Interval& ahead, Interval& behind, double distance) {
  return raise_low(ahead, behind.low + distance) && cut_high(behind, ahead.high - distance);
}

// Requires (u - v)² >= lacking + the largest value that this square can have.
inline bool keep_apart(Interval& u, Interval& v, double lacking, double slack) {
  const double far = farthest(u, v);
  const double needed = lacking + far * far;
  if (needed <= 0) return true;
  const double along = std::sqrt(needed) - slack;
  if (along <= 0) return true;
  if (v.high - u.low < along) return keep_ahead(u, v, along);
  return u.high - v.low >= along || keep_ahead(v, u, along);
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
  double most = problem.target;
  for (int j = 0; j < problem.sizes(); ++j) {
    follows_[j] = problem.follows(j) ? 1 : 0;
    most += problem.weights[j] * problem.raised(problem.upper[first + j]);
  }
  value_slack_ = problem.value_error() * most + kTiny;
}

bool Tightener::tighten(Box& box) {
  return with_dimension(problem_.dim, [&](auto dim) {
    bool headway = true;
    for (int round = 0; headway && round < kMaxTighteningRounds; ++round) {
      std::transform(box.begin(), box.end(), widths_.begin(),
                     [](const Interval& each) { return each.width(); });
      if (!(by_order(box) && by_target(box) && by_walls(box, dim) && by_rounds(box) &&
            by_obstacles(box) && by_pairs(box, dim) && by_prefix_caps(box))) {
        return false;
      }
      headway = false;
      for (int v = 0; v < problem_.variables(); ++v) {
        headway |= box[v].width() + slack_ < kTighteningHeadway * widths_[v];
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

// Each coordinate may use only the part of the largest distance from the wall's centre that the
// other coordinates leave.
bool Tightener::by_rounds(Box& box) const {
  const TreeProblem& p = problem_;
  for (const Round& wall : p.rounds) {
    for (int ball = 0; ball < p.balls(); ++ball) {
      Interval* center = &box[ball * p.dim];
      Interval& size = box[p.size_of(ball)];
      const double ratio = p.ratios[ball];
      double squared = 0;
      for (int a = 0; a < wall.axes(); ++a) {
        const double near = nearest(center[a], wall.center[a]);
        squared += near * near;
      }
      const double reach = wall.radius + slack_ - ratio * size.low;
      const double spare = reach - std::sqrt(squared);
      if (spare < 0) return false;
      if (ratio * size.width() > spare) cut_high(size, size.low + spare / ratio);

      // The subtraction may cancel, so its error is added before the root is taken.
      const double left = reach * reach * (1 + 4 * (p.dim + 8) * kEps) - squared;
      for (int a = 0; a < wall.axes(); ++a) {
        const double near = nearest(center[a], wall.center[a]);
        const double along = std::sqrt(left + near * near) + slack_;
        if (!(raise_low(center[a], wall.center[a] - along) &&
              cut_high(center[a], wall.center[a] + along))) {
          return false;
        }
      }
    }
  }
  return true;
}

// As for a pair, of which one ball is fixed.
bool Tightener::by_obstacles(Box& box) const {
  const TreeProblem& p = problem_;
  for (const Round& obstacle : p.obstacles) {
    for (int ball = 0; ball < p.balls(); ++ball) {
      Interval* center = &box[ball * p.dim];
      Interval& size = box[p.size_of(ball)];
      const double ratio = p.ratios[ball];
      double squared = 0;
      for (int a = 0; a < p.dim; ++a) {
        const double far = farthest(center[a], obstacle.center[a]);
        squared += far * far;
      }
      const double apart = obstacle.radius + ratio * size.low - slack_;
      const double spare = std::sqrt(squared) - apart;
      if (spare < 0) return false;
      if (ratio * size.width() > spare) cut_high(size, size.low + spare / ratio);

      if (apart <= 0) continue;
      const double lacking = apart * apart - squared * (1 + 4 * (p.dim + 8) * kEps);
      for (int a = 0; a < p.dim; ++a) {
        Interval fixed{obstacle.center[a], obstacle.center[a]};
        if (!keep_apart(center[a], fixed, lacking, slack_)) return false;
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
      const double widest = p.ratios[i] * s.high + p.ratios[j] * t.high + p.spacing;
      if (widest * widest > squared) {
        const double distance = std::sqrt(squared) + slack_ - p.spacing;
        if (distance < 0) return false;
        const double both = p.ratios[i] + p.ratios[j];
        const bool fits = &s == &t
                              ? both == 0 || cut_high(s, distance / both)
                              : cut_high(s, (distance - p.ratios[j] * t.low) / p.ratios[i]) &&
                                    cut_high(t, (distance - p.ratios[i] * s.low) / p.ratios[j]);
        if (!fits) return false;
      }

      const double apart = p.ratios[i] * s.low + p.ratios[j] * t.low + p.spacing - slack_;
      if (apart <= 0) continue;
      // The subtraction below may cancel, so its error is removed before the root is taken.
      const double lacking = apart * apart - squared * (1 + 4 * (dim + 8) * kEps);
      for (int a = 0; a < dim; ++a) {
        if (!keep_apart(u[a], v[a], lacking, slack_)) return false;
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
