#include "malfatti/walls/segment_index.hpp"

namespace malfatti {
namespace {

constexpr Index kLeafEdges = 8;
constexpr Index kCellsPerEdge = 32;
constexpr Index kMostCells = 16384;
constexpr double kHalfDiagonal = 0.71;  // of a cell, with a little for rounding
constexpr Index kSlabs = 512;           // at least; and at most about twice as many

double width_between(const std::vector<double>& crossings) {
  double width = 0;
  for (std::size_t at = 1; at < crossings.size(); at += 2)
    width += crossings[at] - crossings[at - 1];
  return width;
}

}  // namespace

void SegmentIndex::Box::include(const Segments::Xy& point) {
  for (int d = 0; d < 2; ++d) {
    low[d] = std::min(low[d], point[d]);
    high[d] = std::max(high[d], point[d]);
  }
}

SegmentIndex::SegmentIndex(const Segments& segments) : segments_(segments) {
  std::vector<WallRun> rings = segments.rings();
  build(rings);
  lay_grid();
  cut_slabs();
}

// Rings are divided by where they lie, and one ring along its length, which keeps its edges in
// order.
void SegmentIndex::build(std::span<WallRun> runs, bool whole_rings) {
  const auto at = std::ssize(nodes_);
  Box box{.whole_rings = whole_rings};
  for (const auto [first, count] : runs) {
    for (Index e = first; e < first + count; ++e) box.include(segments_.edge(e).start);
    box.include(segments_.end(first + count - 1));
  }
  nodes_.push_back({box});
  if (runs.size() > 1) {
    const int axis = box.high[0] - box.low[0] > box.high[1] - box.low[1] ? 0 : 1;
    const auto place = [&](WallRun run) { return segments_.edge(run.first).start[axis]; };
    std::sort(runs.begin(), runs.end(), [&](WallRun a, WallRun b) { return place(a) < place(b); });
    build(runs.first(runs.size() / 2));
    build(runs.subspan(runs.size() / 2));
  } else if (const auto [first, count] = runs[0]; count > kLeafEdges) {
    for (WallRun half :
         {WallRun{first, count / 2}, WallRun{first + count / 2, count - count / 2}}) {
      build({&half, 1}, false);
    }
  } else {
    nodes_[at].edges = runs[0];
  }
  nodes_[at].after = std::ssize(nodes_);
}

// Calls `visit(x)` where an edge crosses the level; those left of `from` may be passed over, and
// whole rings right of `to`. A corner on the level counts as below it, so that no crossing is
// counted twice.
template <class Visit>
void SegmentIndex::visit_crossings(double from, double to, double level, Visit visit) const {
  const auto crossed = [&](const Box& box) {
    return box.low[1] <= level && level < box.high[1] && from <= box.high[0] &&
           !(box.whole_rings && to < box.low[0]);
  };
  visit_edges(crossed, [&](Index e) {
    const Segments::Xy& a = segments_.edge(e).start;
    const Segments::Xy& b = segments_.end(e);
    if ((a[1] > level) != (b[1] > level))
      visit(a[0] + (level - a[1]) / (b[1] - a[1]) * (b[0] - a[0]));
  });
}

bool SegmentIndex::crosses_oddly(const double* x) const {
  bool odd = false;
  visit_crossings(x[0], x[0], x[1], [&](double crossing) { odd = odd != (crossing > x[0]); });
  return odd;
}

std::vector<double> SegmentIndex::crossings(double level) const {
  std::vector<double> found;
  visit_crossings(-kInfinity, kInfinity, level,
                  [&](double crossing) { found.push_back(crossing); });
  std::sort(found.begin(), found.end());
  return found;
}

bool SegmentIndex::contains(const double* x) const {
  return least_depth(x) > 0 || crosses_oddly(x);
}

NearestWall SegmentIndex::nearest(const double* x, double cap) const {
  const double reach = std::max(cap + segments_.inset(), 0.0);
  if (least_depth(x) > reach) return {};
  const bool inside = contains(x);
  NearestWall found{0, inside ? reach * reach : kInfinity};
  const double before = found.distance;
  descend(0, x, found);
  if (inside && found.distance == before) return {};
  return {found.wall, (inside ? 1 : -1) * std::sqrt(found.distance) - segments_.inset()};
}

// Here `found` holds the squared distance. The nearer child goes first.
double SegmentIndex::distance_at_most(const double* x) const {
  const double outside = nodes_[0].box.squared_distance(x);
  if (outside > 0) return -std::sqrt(outside) - segments_.inset();
  const double least = least_depth(x);
  return least > -kInfinity ? least + 2 * kHalfDiagonal / cells_per_length_ - segments_.inset()
                            : kInfinity;
}

void SegmentIndex::descend(Index at, const double* x, NearestWall& found) const {
  const auto [first, count] = nodes_[at].edges;
  for (Index e = first; e < first + count; ++e) {
    const double squared = segments_.edge(e).squared_distance(x);
    if (squared < found.distance) found = {e, squared};
  }
  if (count > 0) return;
  const auto child = [&](Index node) {
    return NearestWall{node, nodes_[node].box.squared_distance(x)};
  };
  std::array children{child(at + 1), child(nodes_[at + 1].after)};
  if (children[1].distance < children[0].distance) std::swap(children[0], children[1]);
  for (const auto [node, squared] : children) {
    if (squared < found.distance) descend(node, x, found);
  }
}

void SegmentIndex::lay_grid() {
  const Segments::Xy low = nodes_[0].box.low;
  const Segments::Xy high = nodes_[0].box.high;
  const double width = high[0] - low[0];
  const double height = high[1] - low[1];
  const auto cells = static_cast<double>(std::min(kCellsPerEdge * segments_.count(), kMostCells));
  const double side = std::max(std::sqrt(width * height / cells), std::max(width, height) / cells);
  const auto columns = static_cast<Index>(width / side) + 1;
  const auto rows = static_cast<Index>(height / side) + 1;
  for (Index row = 0; row < rows; ++row) {
    for (Index column = 0; column < columns; ++column) {
      const Segments::Xy middle{low[0] + (column + 0.5) * side, low[1] + (row + 0.5) * side};
      least_depths_.push_back(nearest(middle.data()).distance + segments_.inset() -
                              kHalfDiagonal * side);
    }
  }
  cells_per_length_ = 1 / side;
  columns_ = columns;
  rows_ = rows;
}

// Slabs begin at corners, so that parts which are small and far apart each get their own.
void SegmentIndex::cut_slabs() {
  std::vector<double> corners(segments_.count());
  for (Index e = 0; e < segments_.count(); ++e) corners[e] = segments_.edge(e).start[1];
  std::sort(corners.begin(), corners.end());
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  const Index last = std::ssize(corners) - 1;
  const Index stride = last / (2 * kSlabs) + 1;
  const Index cuts = kSlabs * stride / std::max<Index>(last, 1) + 1;
  levels_ = {corners[0]};
  for (Index at = 0; at < last; at += stride) {
    const double rise = corners[std::min(at + stride, last)] - corners[at];
    for (Index cut = 1; cut <= cuts; ++cut) {
      const double bottom = levels_.back();
      const double top = corners[at] + rise * cut / cuts;
      const double area = (top - bottom) * width_between(crossings((bottom + top) / 2));
      levels_.push_back(top);
      areas_.push_back((areas_.empty() ? 0 : areas_.back()) + area);
    }
  }
}

void SegmentIndex::sample(double* x, Random& random) const {
  const double area = random.uniform() * areas_.back();
  const Index slab = std::upper_bound(areas_.begin(), areas_.end() - 1, area) - areas_.begin();
  x[1] = random.uniform(levels_[slab], levels_[slab + 1]);
  const std::vector<double> ends = crossings(x[1]);
  double left = random.uniform() * width_between(ends);
  for (std::size_t at = 1; at < ends.size() && left >= 0; at += 2) {
    x[0] = ends[at - 1] + left;
    left -= ends[at] - ends[at - 1];
  }
}

}  // namespace malfatti
