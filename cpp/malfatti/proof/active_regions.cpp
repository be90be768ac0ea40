#include "malfatti/proof/active_regions.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "malfatti/support/dispatch.hpp"

namespace malfatti::proof {
namespace {

// A region's neighbours are cut again once it has shrunk to this share of its size.
constexpr double kRegionHeadway = 0.9;
constexpr int kMaxRegionRounds = 30;
// A region is cut again once its radius has grown by this share of its width.
constexpr double kGrowth = 0.002;
// One region is cut by all the others again while that shrinks it to this share.
constexpr double kRegionHeadwayAlone = 0.8;
constexpr int kMaxPasses = 3;
// A shave leaves this share of a radius's interval.
constexpr double kShave = 0.8;
constexpr int kMaxShaves = 4;
// It is not tried if a ball seems to fit that has this share.
constexpr double kHopeless = 0.7;

}  // namespace

ActiveRegions::ActiveRegions(const TreeProblem& problem)
    : problem_(problem), slack_(problem.slack()) {
  if (!apply_to(problem)) return;
  for (int ball = 0; ball < problem.balls(); ++ball) {
    first_larger_.push_back(problem.follows(ball) ? first_larger_.back() : ball);
  }
  for (const auto& [center, radius] : problem.obstacles) {
    obstacles_.emplace_back(Interval{center[0], center[0]}, Interval{center[1], center[1]}, slack_);
  }
}

bool ActiveRegions::tighten(Node& node) const {
  const int balls = problem_.balls();
  Box& box = node.box;
  for (int ball = 0; ball < balls; ++ball) {
    const Interval& x = box[2 * ball];
    const Interval& y = box[2 * ball + 1];
    if (ball == std::ssize(node.places)) node.places.push_back({Region(x, y, slack_)});
    Place& place = node.places[ball];
    if (!place.region.keep_within(x, y)) return false;
    const double radius = least_radius(ball, box);
    if (radius - place.radius > kGrowth * (x.width() + y.width())) {
      if (!make_room(place.region, ball, radius, node)) return false;
      place.radius = radius;
      place.announced = std::numeric_limits<double>::infinity();
    }
  }

  bool headway = true;
  for (int round = 0; headway && round < kMaxRegionRounds; ++round) {
    headway = false;
    for (int ball = 0; ball < balls; ++ball) {
      const Place& place = node.places[ball];
      if (!(place.region.size() < kRegionHeadway * place.announced)) continue;
      if (!spread_from(ball, node)) return false;
      headway = true;
    }
  }

  for (int ball = 0; ball < balls; ++ball) {
    const Region& region = node.places[ball].region;
    if (!(narrow_to(box[2 * ball], region.x()) && narrow_to(box[2 * ball + 1], region.y()))) {
      return false;
    }
  }
  return true;
}

void ActiveRegions::shave_radii(Node& node) const {
  for (int ball = 0; ball < problem_.balls(); ++ball) {
    Place& place = node.places[ball];
    Interval& size = node.box[problem_.size_of(ball)];
    const auto at = [&](double share) { return size.low + share * size.width(); };
    if (first_larger_[ball] < ball) {
      size.high = std::clamp(node.box[problem_.size_of(ball - 1)].high, size.low, size.high);
    }
    const double ratio = problem_.ratios[ball];
    for (int shave = 0; shave < kMaxShaves; ++shave) {
      if (seems_to_fit(place.roomy, ball, ratio * at(kHopeless), node)) break;
      Region region = place.region;
      if (make_room(region, ball, ratio * at(kShave), node)) {
        place.roomy = region.middle();
        break;
      }
      size.high = at(kShave);
    }
  }
}

double ActiveRegions::least_radius(int ball, const Box& box) const {
  return problem_.ratios[ball] * box[problem_.size_of(ball)].low;
}

// Between the two centres, if `ball` has at least this radius.
double ActiveRegions::least_distance(int ball, double radius, int other, const Box& box) const {
  const bool larger = first_larger_[ball] <= other && other < ball;
  return radius + std::max(least_radius(other, box), larger ? radius : 0) + problem_.spacing;
}

// Whether no cut would remove this centre. This affects the speed and nothing else.
MALFATTI_VECTORISED bool ActiveRegions::seems_to_fit(Point center, int ball, double radius,
                                                     const Node& node) const {
  const Box& box = node.box;
  if (nearest(box[2 * ball], center.x) + nearest(box[2 * ball + 1], center.y) > 0) return false;
  if (problem_.clearance(std::array{center.x, center.y}.data()) < radius) return false;
  for (int other = 0; other < problem_.balls(); ++other) {
    const double apart = least_distance(ball, radius, other, box);
    if (other != ball && node.places[other].region.farthest(center) < apart * apart) return false;
  }
  return true;
}

// Cuts the region for a ball of at least this radius, by the walls and all the other balls.
MALFATTI_VECTORISED bool ActiveRegions::make_room(Region& region, int ball, double radius,
                                                  const Node& node) const {
  if (!keep_off_walls(region, radius)) return false;
  for (int pass = 0; pass < kMaxPasses; ++pass) {
    const double before = region.size();
    for (int other = 0; other < std::ssize(node.places); ++other) {
      const double apart = least_distance(ball, radius, other, node.box);
      if (other != ball && !region.keep_away(node.places[other].region, apart)) return false;
    }
    if (!(region.size() < kRegionHeadwayAlone * before)) break;
  }
  return true;
}

// Cuts the other balls' regions by this one's.
MALFATTI_VECTORISED bool ActiveRegions::spread_from(int ball, Node& node) const {
  const double radius = least_radius(ball, node.box);
  Region& region = node.places[ball].region;
  // Tangents cut more as the region shrinks, and an obstacle once a corner is within it.
  const bool curved = !(problem_.rounds.empty() && problem_.obstacles.empty());
  if (curved && !keep_off_walls(region, radius)) return false;
  node.places[ball].announced = region.size();
  for (int other = 0; other < problem_.balls(); ++other) {
    const double apart = least_distance(ball, radius, other, node.box);
    if (other != ball && !node.places[other].region.keep_away(region, apart)) return false;
  }
  return true;
}

bool ActiveRegions::keep_off_walls(Region& region, double radius) const {
  const TreeProblem& p = problem_;
  for (int wall = 0; wall < p.walls(); ++wall) {
    const Point normal{p.normals[2 * wall], p.normals[2 * wall + 1]};
    if (!region.keep_below(normal, p.offsets[wall] - radius)) return false;
  }
  // A round wall lies within each of its tangents. These face the corners that are outside it.
  for (const Round& wall : p.rounds) {
    const bool disc = wall.axes() == 2;
    const Point center{wall.center[0], disc ? wall.center[1] : 0};
    const Region before = region;
    for (int c = 0; c < before.corners(); ++c) {
      const Point arm{before.corner(c).x - center.x, disc ? before.corner(c).y - center.y : 0};
      const double length = std::sqrt(squared(arm.x, arm.y));
      if (length <= std::max(wall.radius - radius, slack_)) continue;
      const Point normal{arm.x / length, arm.y / length};
      const double level = normal.x * center.x + normal.y * center.y + wall.radius - radius;
      if (!region.keep_below(normal, level)) return false;
    }
  }
  for (std::size_t o = 0; o < obstacles_.size(); ++o) {
    if (!region.keep_away(obstacles_[o], p.obstacles[o].radius + radius)) return false;
  }
  return true;
}

}  // namespace malfatti::proof
