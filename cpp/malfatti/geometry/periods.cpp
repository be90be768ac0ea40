#include "malfatti/geometry/periods.hpp"

#include <stdexcept>
#include <utility>

#include "malfatti/support/rounding.hpp"

namespace malfatti {

Periods::Periods(Point lower, Point sides) : lower_(std::move(lower)), sides_(std::move(sides)) {
  for (int axis = 0; axis < std::ssize(sides_); ++axis) {
    if (sides_[axis] > 0) axes_.push_back(axis);
  }
  if (!any()) return;
  if (std::ssize(sides_) > kMostDimensions || lower_.size() != sides_.size())
    throw std::invalid_argument("a periodic cell has a corner and sides in at most 8 dimensions");
  bits_ = std::min(32 / static_cast<unsigned>(axes_.size()), 10U);
  base_ = std::int64_t{1} << bits_;  // NOLINT(bugprone-signed-bitwise)
  rounding_ = 4 * kEps * std::sqrt(dot(std::ssize(sides_), sides_.data(), sides_.data()));
}

Image Periods::wrap(double* x) const {
  std::uint32_t image = 0;  // It may overflow for a wild start, whose images nobody asks for.
  for (std::size_t at = 0; at < axes_.size(); ++at) {
    const int axis = axes_[at];
    const double along_cell = x[axis] - lower_[axis];
    if (!(along_cell < 0 || along_cell > sides_[axis]) || !std::isfinite(along_cell)) continue;
    const double rest = std::fmod(along_cell, sides_[axis]);
    const double inside = lower_[axis] + (rest < 0 ? rest + sides_[axis] : rest);
    const double sides = std::round((inside - x[axis]) / sides_[axis]);
    image += static_cast<std::uint32_t>(along(at, std::clamp(sides, -1e9, 1e9)));
    x[axis] = inside;
  }
  return static_cast<Image>(image);
}

void Periods::wrap(Balls& balls) const {
  for (Index i = 0; i < balls.size() && any(); ++i) wrap(balls.center(i));
}

bool Periods::near_face(const double* x, double range) const {
  return std::any_of(axes_.begin(), axes_.end(), [&](int axis) {
    const double along_cell = x[axis] - lower_[axis];
    return std::min(along_cell, sides_[axis] - along_cell) <= range;
  });
}

}  // namespace malfatti
