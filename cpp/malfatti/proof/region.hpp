// A polygon around one centre in the plane, and the two cuts that narrow it. docs/bounds.md derives
// them.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "malfatti/proof/tree_problem.hpp"

namespace malfatti::proof {

struct Point {
  double x;
  double y;
};

inline double squared(double x, double y) { return x * x + y * y; }

// A closed chain of corners. The centre is within `blur` of a point that the chain passes through
// or winds around, so rounding need not keep it convex. Each cut returns false if nothing is left.
class Region {
 public:
  // `slack` is that of the problem.
  Region(const Interval& x, const Interval& y, double slack) : slack_(slack) {
    xs_ = {x.low, x.high, x.high, x.low, x.low, x.low, x.low, x.low};
    ys_ = {y.low, y.low, y.high, y.high, y.low, y.low, y.low, y.low};
    measure();
  }

  [[nodiscard]] int corners() const { return count_; }
  [[nodiscard]] Point corner(int c) const { return {xs_[c], ys_[c]}; }
  [[nodiscard]] Interval x() const { return {x_.low - blur_ - slack_, x_.high + blur_ + slack_}; }
  [[nodiscard]] Interval y() const { return {y_.low - blur_ - slack_, y_.high + blur_ + slack_}; }
  // About its area, to tell whether cuts make headway.
  [[nodiscard]] double size() const { return size_; }

  [[nodiscard]] Point middle() const {
    Point sum{0, 0};
    for (int c = 0; c < count_; ++c) sum = {sum.x + xs_[c], sum.y + ys_[c]};
    return {sum.x / count_, sum.y / count_};
  }

  // The square of the distance to its farthest corner.
  [[nodiscard]] double farthest(Point from) const {
    return largest(lanes([&](int c) { return squared(xs_[c] - from.x, ys_[c] - from.y); }));
  }

  bool keep_within(const Interval& x, const Interval& y) {
    return (x_.high <= x.high || keep_below({1, 0}, x.high)) &&
           (x_.low >= x.low || keep_below({-1, 0}, -x.low)) &&
           (y_.high <= y.high || keep_below({0, 1}, y.high)) &&
           (y_.low >= y.low || keep_below({0, -1}, -y.low));
  }

  // Requires normal · centre <= level.
  bool keep_below(Point normal, double level) {
    const double limit = level + blur_ + slack_;
    const Lanes excess =
        lanes([&](int c) { return normal.x * xs_[c] + normal.y * ys_[c] - limit; });
    if (largest(excess) <= 0) return true;
    return cut([&](int c) { return excess[c] > 0; },
               [&](int from, int to) {
                 return between(from, to, excess[from] / (excess[from] - excess[to]));
               });
  }

  // Requires this distance from the other's centre, which a point lacks if it is nearer than that
  // to all the other's corners.
  bool keep_away(const Region& other, double distance) {
    const double limit = distance - blur_ - other.blur_ - slack_;
    const double aim = limit - slack_;  // so that rounding seldom takes a new corner past the limit
    const double deep = aim - kWorthACut * std::min(x_.width() + y_.width(), aim);
    // An estimate from the two ranges spares most of the work. Not to cut is always sound.
    const Point gap{nearest(x_, other.x_.middle()), nearest(y_, other.y_.middle())};
    const double apart = std::max(squared(gap.x + other.x_.width() / 2, gap.y),
                                  squared(gap.x, gap.y + other.y_.width() / 2));
    if (aim <= 0 || apart >= deep * deep) return true;

    Lanes far{};
    for (int o = 0; o < kCorners; ++o) {
      far = lanes([&](int c) {
        return std::max(far[c], squared(xs_[c] - other.xs_[o], ys_[c] - other.ys_[o]));
      });
    }
    if (least(far) >= deep * deep) return true;
    return cut([&](int c) { return far[c] < aim * aim; },
               [&](int from, int to) {
                 // The root is only a suggestion.
                 const Point point =
                     between(from, to, other.share_within(aim, corner(from), corner(to)));
                 return other.farthest(point) < limit * limit ? point : corner(from);
               });
  }

 private:
  // More corners hardly prune more. Loops over all of them vectorise and never mispredict.
  static constexpr int kCorners = 8;
  // A cut must reach this share of the width into the region. Most would only take off a sliver.
  static constexpr double kWorthACut = 0.01;
  // One that adds a corner must take off this share of the size.
  static constexpr double kWorthACorner = 0.005;
  // The share of its squared diagonal that counts towards the size, as there may be no area.
  static constexpr double kThinness = 0.02;
  // The share of the slack that is above the rounding error of one new corner.
  static constexpr double kBlurOfACut = 1.0 / 32;

  using Lanes = std::array<double, kCorners>;

  static unsigned bit(int c) { return 1U << static_cast<unsigned>(c); }

  template <class Value>
  static Lanes lanes(Value value) {
    Lanes all;
#pragma GCC unroll 1  // or GCC unrolls it first, and then no longer vectorises it
    for (int c = 0; c < kCorners; ++c) all[c] = value(c);
    return all;
  }

  template <class Join>
  static double fold(const Lanes& all, Join join) {
    return join(join(join(all[0], all[4]), join(all[2], all[6])),
                join(join(all[1], all[5]), join(all[3], all[7])));
  }
  static double largest(const Lanes& all) {
    return fold(all, [](double a, double b) { return std::max(a, b); });
  }
  static double least(const Lanes& all) {
    return fold(all, [](double a, double b) { return std::min(a, b); });
  }

  [[nodiscard]] Point between(int from, int to, double share) const {
    return {xs_[from] + share * (xs_[to] - xs_[from]), ys_[from] + share * (ys_[to] - ys_[from])};
  }

  // How much of the way between two points stays within `reach` of all corners, from 0 to 1.
  [[nodiscard]] double share_within(double reach, Point from, Point to) const {
    const Point along{to.x - from.x, to.y - from.y};
    const double length = squared(along.x, along.y);
    const double share =
        least(lanes([&](int c) {
          const Point arm{from.x - xs_[c], from.y - ys_[c]};
          const double ahead = arm.x * along.x + arm.y * along.y;
          return std::sqrt(ahead * ahead + length * (reach * reach - squared(arm.x, arm.y))) -
                 ahead;
        })) /
        length;
    return share > 0 ? std::min(share, 1.0) : 0;
  }

  // Cuts off a run of corners that lie in a convex set where the centre cannot be. `exit` gives a
  // point of that set on the edge from such a corner to another.
  template <class Forbidden, class Exit>
  bool cut(Forbidden forbidden, Exit exit) {
    const unsigned all = bit(count_) - 1;
    unsigned lost = 0;
    for (int c = 0; c < kCorners; ++c) lost |= forbidden(c) ? bit(c) : 0U;
    lost &= all;
    if (lost == 0 || lost == all) return lost == 0;

    const auto wrapped = [&](int c) { return c < count_ ? c : c - count_; };
    const unsigned twice =
        lost * (bit(count_) + 1);  // two laps, as a run may pass the first corner
    const int before = std::countr_zero(~twice & twice >> 1U);
    const int losses = std::countr_one(twice >> static_cast<unsigned>(before + 1));
    const int count = count_ - losses + 2;
    if (count > kCorners) return true;
    const int last = wrapped(before + losses);
    const Point leaving = exit(wrapped(before + 1), before);
    const Point entering = exit(last, wrapped(last + 1));
    if (losses == 1) {
      const Point tip = corner(last);
      const double twice_area =
          (entering.x - tip.x) * (leaving.y - tip.y) - (entering.y - tip.y) * (leaving.x - tip.x);
      if (twice_area < 2 * kWorthACorner * size_) return true;
    }

    const auto rejoined = [&](const Lanes& old, double start, double end) {
      Lanes all_new;
      all_new.fill(start);
      for (int c = 1; c < count - 1; ++c) all_new[c] = old[wrapped(last + c)];
      all_new[count - 1] = end;
      return all_new;
    };
    xs_ = rejoined(xs_, entering.x, leaving.x);
    ys_ = rejoined(ys_, entering.y, leaving.y);
    count_ = count;
    blur_ += kBlurOfACut * slack_;
    measure();
    return true;
  }

  void measure() {
    x_ = {least(xs_), largest(xs_)};
    y_ = {least(ys_), largest(ys_)};
    double twice_area = 0;
    for (int c = 2; c < kCorners; ++c) {
      twice_area +=
          (xs_[c - 1] - xs_[0]) * (ys_[c] - ys_[0]) - (ys_[c - 1] - ys_[0]) * (xs_[c] - xs_[0]);
    }
    size_ = twice_area / 2 + kThinness * squared(x_.width(), y_.width());
  }

  Lanes xs_{};  // Those beyond the count repeat the first.
  Lanes ys_{};
  int count_ = 4;
  double slack_;
  double blur_ = 0;
  Interval x_{};  // the range of the corners
  Interval y_{};
  double size_ = 0;
};

}  // namespace malfatti::proof
