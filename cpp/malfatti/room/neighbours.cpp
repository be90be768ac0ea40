#include "malfatti/room/neighbours.hpp"

namespace malfatti {

void find_walls(const Walls& walls, const Balls& balls, std::vector<Link>& links) {
  links.clear();
  with_dimension(balls.dim, [&](auto n) {
    for (Index i = 0; i < balls.size(); ++i) {
      const auto first = std::ssize(links);
      walls.visit_near(n, balls.center(i), balls.radii[i],
                       [&](Index wall, double /*gap*/) { links.push_back(link(i, wall)); });
      if (!std::is_sorted(links.begin() + first, links.end())) {
        std::sort(links.begin() + first, links.end());
      }
    }
  });
}

void Neighbours::rebuild(const Walls& walls, const Balls& balls, double skin, double smallest) {
  reach_ = balls;
  skins_.resize(balls.size());
  for (Index i = 0; i < balls.size(); ++i) {
    skins_[i] = skin * std::max(balls.radii[i], smallest);
    reach_.radii[i] = std::max(balls.radii[i], 0.0) + skins_[i];
  }
  find_pairs(reach_, walls.periods(), pairs_);
  if (walls.periods().any())  // A ball's own image is among the walls.
    std::erase_if(pairs_, [](const Pair& pair) { return pair.ball == pair.other; });
  find_walls(walls, reach_, walls_);
}

}  // namespace malfatti
