// The dense lattices, as patterns on a grid with right angles.
#pragma once

#include <numbers>
#include <set>

#include "malfatti/geometry/balls.hpp"
#include "malfatti/search/arrangements/cells.hpp"

namespace malfatti {

// The points of an integer grid that repeat `sites` with this period.
struct Motif {
  Cell period;
  std::vector<Cell> sites;
  Point steps;  // of the grid before it is stretched, in diameters

  // As a double, because it may be huge.
  [[nodiscard]] double count(const Cell& rows) const {
    double total = 0;
    for (const Cell& site : sites) {
      double product = 1;
      for (std::size_t a = 0; a < rows.size(); ++a) {
        const Index repeats = (rows[a] - site[a] + period[a] - 1) / period[a];
        product *= static_cast<double>(repeats);
      }
      total += product;
    }
    return total;
  }

  // From a point to those that may be the nearest, however the grid is stretched.
  [[nodiscard]] std::set<Cell> arms() const {
    std::set<Cell> found;
    for (std::size_t a = 0; a < period.size(); ++a) {
      Cell arm(period.size());
      arm[a] = period[a];
      found.insert(arm);
    }
    for (const Cell& site : sites) {
      for (const Cell& other : sites) {
        Cell arm(period.size());
        for (std::size_t a = 0; a < arm.size(); ++a) {
          const Index apart = std::abs(site[a] - other[a]);
          arm[a] = std::min(apart, period[a] - apart);
        }
        if (site != other) found.insert(arm);
      }
    }
    return found;
  }
};

// Cubic, chequered (staggered rows in the plane), body-centred, and hexagonal layers in space.
inline std::vector<Motif> motifs(int n) {
  using std::numbers::sqrt2;
  using std::numbers::sqrt3;
  std::vector<Motif> all{{Cell(n, 1), {Cell(n)}, Point(n, 1)}};
  if (n == 1) return all;
  Motif chequered{Cell(n, 2), {}, n == 2 ? Point{sqrt3 / 2, 0.5} : Point(n, 1 / sqrt2)};
  Cell cell(n);
  do {
    if (std::accumulate(cell.begin(), cell.end(), Index{0}) % 2 == 0)
      chequered.sites.push_back(cell);
  } while (advance(cell, chequered.period));
  all.push_back(chequered);
  if (n > 2)
    all.push_back({Cell(n, 2), {Cell(n), Cell(n, 1)}, Point(n, std::max(1 / std::sqrt(n), 0.5))});
  if (n == 3)
    all.push_back(
        {{2, 6, 2}, {{0, 0, 0}, {0, 3, 1}, {1, 1, 1}, {1, 4, 0}}, {sqrt2 / sqrt3, sqrt3 / 6, 0.5}});
  return all;
}

}  // namespace malfatti
