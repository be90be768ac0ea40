#include "malfatti/walls/segments.hpp"

#include <utility>

namespace malfatti {

Segments::Segments(const std::vector<double>& corners, std::vector<WallRun> rings, double inset)
    : rings_(std::move(rings)), inset_(inset) {
  for (const auto [first, size] : rings_) {
    for (Index at = 0; at < size; ++at) {
      previous_.push_back(first + (at + size - 1) % size);
      next_.push_back(first + (at + 1) % size);
      const double* start = &corners[2 * (first + at)];
      const double* end = &corners[2 * next_.back()];
      const Xy arm{end[0] - start[0], end[1] - start[1]};
      const double length = std::hypot(arm[0], arm[1]);
      // Scaling into the frame may have merged two corners.
      const Xy along = length > 0 ? Xy{arm[0] / length, arm[1] / length} : Xy{1, 0};
      edges_.push_back({{start[0], start[1]}, along, length});
    }
  }
}

Touch Segments::touch(Index e, const double* x, double* outward) const {
  const double at = edges_[e].progress(x);
  if (at >= 0 && at <= edges_[e].length) return {touch_side(e, x, outward) - inset_};
  const double length = touch_corner(at < 0 ? e : next_[e], x, outward);
  return {length - inset_, length > 1e-150 ? -1 / length : 0, 2};
}

}  // namespace malfatti
