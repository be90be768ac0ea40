// Narrowing polygons around the centres, in the plane.
//
// A box forgets a cut across its corner, and most contacts are not along an axis. A polygon keeps
// it, so that a push travels through the whole packing.
#pragma once

#include <vector>

#include "malfatti/proof/node.hpp"
#include "malfatti/proof/region.hpp"
#include "malfatti/proof/tree_problem.hpp"

namespace malfatti::proof {

class ActiveRegions {
 public:
  explicit ActiveRegions(const TreeProblem& problem);

  [[nodiscard]] static bool apply_to(const TreeProblem& problem) { return problem.dim == 2; }

  // Returns false if some centre has nowhere left to be.
  bool tighten(Node& node) const;

  // Lowers each free radius while its top leaves the centre nowhere to be. Call `tighten` first.
  void shave_radii(Node& node) const;

 private:
  [[nodiscard]] double least_radius(int ball, const Box& box) const;
  [[nodiscard]] double least_distance(int ball, double radius, int other, const Box& box) const;
  [[nodiscard]] bool seems_to_fit(Point center, int ball, double radius, const Node& node) const;
  bool make_room(Region& region, int ball, double radius, const Node& node) const;
  bool spread_from(int ball, Node& node) const;
  bool keep_off_walls(Region& region, double radius) const;

  const TreeProblem& problem_;
  double slack_;
  std::vector<int> first_larger_;  // The balls from this one up to ball i are at least as large.
  std::vector<Region> obstacles_;  // their centres
};

}  // namespace malfatti::proof
