#include "malfatti/search/arrangements/seam.hpp"

#include <utility>

#include "malfatti/geometry/pairs.hpp"

namespace malfatti {
namespace {

constexpr double kStandIn = 0.3;  // in radii: a ball this near to another merely takes its place

// A largest matching, by augmenting paths. The hosts are the vertices below `hosts`.
class Matching {
 public:
  // The edges are sorted by their hosts.
  Matching(Index hosts, Index vertices, const std::vector<Link>& edges)
      : edges_(edges), starts_(hosts + 1), mates_(vertices, kNone), reached_from_(vertices) {
    for (const Link edge : edges) ++starts_[edge.ball + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (bool grew = true; grew;) {
      grew = false;
      std::fill(reached_from_.begin(), reached_from_.end(), kNone);
      for (int host = 0; host < hosts; ++host) grew |= mates_[host] == kNone && augment(host);
    }
  }

  // Whether an alternating path leads there from an unmatched host.
  [[nodiscard]] bool reached(Index vertex) const { return reached_from_[vertex] != kNone; }

 private:
  static constexpr int kNone = -1;

  // The searches of one round share their marks. The last round finds no path, and so marks all.
  bool augment(int root) {
    queue_.assign(1, root);
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      const int host = queue_[next];
      reached_from_[host] = host;
      for (int e = starts_[host]; e < starts_[host + 1]; ++e) {
        int other = edges_[e].other;
        if (reached(other)) continue;
        reached_from_[other] = host;
        if (mates_[other] != kNone) {
          queue_.push_back(mates_[other]);
          continue;
        }
        while (other != kNone) {
          const int from = reached_from_[other];
          mates_[other] = from;
          other = std::exchange(mates_[from], other);
        }
        return true;
      }
    }
    return false;
  }

  const std::vector<Link>& edges_;
  std::vector<int> starts_;
  std::vector<int> mates_;
  std::vector<int> reached_from_;
  std::vector<int> queue_;
};

}  // namespace

Fused fuse(const Walls& walls, const Balls& host, const Balls& donor, double give) {
  Balls both = host;
  for (Index i = 0; i < donor.size(); ++i) {
    if (walls.clears(donor.center(i), (1 - give) * donor.radii[i]))
      both.add(donor.center(i), donor.radii[i]);
  }
  Balls cores = both;
  for (double& radius : cores.radii) radius *= 1 - give;
  std::vector<Pair> clashes;
  find_pairs(cores, walls.periods(), clashes);
  std::erase_if(clashes,
                [&](Pair pair) { return pair.ball >= host.size() || pair.other < host.size(); });
  std::vector<bool> stands_in(both.size());
  for (const auto [i, j, image] : clashes) {
    if (walls.periods().distance(both.dim, both.center(i), both.center(j), image) <
        kStandIn * both.radii[i])
      stands_in[j] = true;
  }

  const std::vector<Link> edges = links_of(clashes);
  const Matching matching(host.size(), both.size(), edges);
  Fused fusion{Balls(host.dim)};
  for (Index i = 0; i < both.size(); ++i) {
    const bool own = i < host.size();
    if (matching.reached(i) != own) continue;
    fusion.balls.add(both.center(i), both.radii[i]);
    fusion.newcomers += own || stands_in[i] ? 0 : 1;
  }
  return fusion;
}

}  // namespace malfatti
