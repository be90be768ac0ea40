// Axes that wrap around, and the images that a ball has along them.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "malfatti/geometry/balls.hpp"

namespace malfatti {

// How many sides a copy of a ball is moved along each wrapping axis, as the signed digits of one
// number. So 0 is the ball itself, and images add and negate like the moves that they stand for.
using Image = std::int32_t;

// By default no axis wraps, and every ball is its only image.
class Periods {
 public:
  // A ball has up to 3^n images nearby, and an Image four bits for each of so many axes.
  static constexpr int kMostDimensions = 8;
  using Place = std::array<double, kMostDimensions>;

  Periods() = default;
  // The cell begins at `lower`. A side of 0 is an axis that does not wrap.
  Periods(Point lower, Point sides);

  [[nodiscard]] bool any() const { return !axes_.empty(); }
  [[nodiscard]] bool wraps(int axis) const { return any() && sides_[axis] > 0; }
  [[nodiscard]] double side(int axis) const { return sides_[axis]; }
  [[nodiscard]] double lower(int axis) const { return lower_[axis]; }
  [[nodiscard]] const std::vector<int>& axes() const { return axes_; }

  // More than rounding can add to or take from a distance that crosses the cell's faces.
  [[nodiscard]] double rounding() const { return rounding_; }

  // Where that image of x is. The result points to x or into `place`.
  const double* moved(const double* x, Image image, Place& place) const {
    if (image == 0) return x;
    std::copy_n(x, sides_.size(), place.begin());
    visit_digits(image, [&](int axis, int digit) { place[axis] += digit * sides_[axis]; });
    return place.data();
  }

  // From a to that image of b.
  template <class Dim>
  [[nodiscard]] double distance(Dim n, const double* a, const double* b, Image image) const {
    Place place;
    return malfatti::distance(n, a, moved(b, image, place));
  }

  // Calls `found(axis, sides moved)` for each wrapping axis.
  template <class Found>
  void visit_digits(Image image, Found&& found) const {
    std::int64_t rest = image;
    for (const int axis : axes_) {
      const std::int64_t higher = (rest + base_ / 2) >> bits_;  // NOLINT(bugprone-signed-bitwise)
      found(axis, static_cast<int>(rest - higher * base_));
      rest = higher;
    }
  }

  [[nodiscard]] Image image_along(int axis, int sides) const {
    return along(std::find(axes_.begin(), axes_.end(), axis) - axes_.begin(), sides);
  }

  // Moves x into the cell, and returns which of its images that is.
  Image wrap(double* x) const;
  void wrap(Balls& balls) const;

  // Whether x, which is in the cell, lies within `range` of a face that wraps.
  [[nodiscard]] bool near_face(const double* x, double range) const;

  // Calls `found(image, its place)` for each other image of x that is within `range` of the cell,
  // and at most `furthest` sides from x along any axis.
  template <class Found>
  void visit_images(const double* x, double range, int furthest, Found&& found) const {
    if (!any() || !(range >= 0)) return;
    Place place;
    std::copy_n(x, sides_.size(), place.begin());
    visit_from(0, 0, range * range, std::min(furthest, furthest_image()), place, found);
  }

  // The most sides that an Image can count.
  [[nodiscard]] int furthest_image() const { return static_cast<int>(base_ / 2 - 1); }

 private:
  [[nodiscard]] Image along(std::size_t at, double sides) const {
    const auto digit = static_cast<std::uint32_t>(static_cast<std::int64_t>(sides));
    return static_cast<Image>(digit << (bits_ * at));
  }

  template <class Found>
  void visit_from(std::size_t at, Image image, double squared_range, int furthest, Place& place,
                  Found& found) const {
    if (at == axes_.size()) {
      if (image != 0) found(image, static_cast<const double*>(place.data()));
      return;
    }
    const int axis = axes_[at];
    const double own = place[axis];
    const double range = std::sqrt(squared_range);
    const double side = sides_[axis];
    const double low = lower_[axis];
    const double most = furthest;
    const auto first =
        static_cast<int>(std::clamp(std::ceil((low - range - own) / side), -most, most));
    const auto last =
        static_cast<int>(std::clamp(std::floor((low - own + range) / side) + 1, -most, most));
    for (int sides = first; sides <= last; ++sides) {
      place[axis] = own + sides * side;
      const double outside = std::max({low - place[axis], place[axis] - low - side, 0.0});
      if (outside > range) continue;
      visit_from(at + 1, image + along(at, sides), std::max(squared_range - outside * outside, 0.0),
                 furthest, place, found);
    }
    place[axis] = own;
  }

  Point lower_;
  Point sides_;
  std::vector<int> axes_;
  unsigned bits_ = 0;  // of each digit
  std::int64_t base_ = 2;
  double rounding_ = 0;
};

}  // namespace malfatti
