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
  stretches_.resize(count() / kStretch);
  for (Index first = 0; first + kStretch <= count(); first += kStretch) {
    Stretch& stretch = stretches_[first / kStretch];
    for (Index e = first; e < first + kStretch; ++e) {
      stretch.length += edges_[e].length;
      for (const Index other : {e, previous_[e]}) {
        const double turn =
            malfatti::distance(2, edges_[other].along.data(), edges_[first].along.data());
        stretch.turn = std::max(stretch.turn, turn);
      }
    }
  }
}

// False only if no edge of the stretch faces x. They must be of one ring.
bool Segments::stretch_faces(Index first, const double* x, double slack) const {
  const auto [length, turn] = stretches_[first / kStretch];
  const double along = std::abs(edges_[first].progress(x));
  const double furthest = along + std::abs(edges_[first].leftward(x)) + length;
  return along <= slack + length + turn * furthest;
}

WallRun Segments::trimmed(WallRun run, const double* x, double radius, double slack) const {
  const double reach = std::abs(radius + inset_) + slack;
  const auto idle = [&](Index e) {
    return edges_[e].squared_distance(x) > reach * reach || !faces(e, x, slack);
  };
  Index first = run.first;
  Index end = run.first + run.count;
  // How many edges can go at this end of the run.
  const auto spare = [&](Index e, Index stretch) -> Index {
    const bool whole = stretch % kStretch == 0 && end - first >= kStretch;
    if (whole && !stretch_faces(stretch, x, slack)) return kStretch;
    return idle(e) ? 1 : 0;
  };
  for (Index cut = 1; cut > 0 && first < end; end -= cut) cut = spare(end - 1, end - kStretch);
  for (Index cut = 1; cut > 0 && first < end; first += cut) cut = spare(first, first);
  return {first, end - first};
}

Touch Segments::touch(Index e, const double* x, double* outward) const {
  const double at = edges_[e].progress(x);
  if (at >= 0 && at <= edges_[e].length) return {touch_side(e, x, outward) - inset_};
  const double length = touch_corner(at < 0 ? e : next_[e], x, outward);
  return {length - inset_, length > 1e-150 ? -1 / length : 0, 2};
}

}  // namespace malfatti
