// Finding room for one more ball.
#pragma once

#include <utility>
#include <vector>

#include "malfatti/geometry/ball_index.hpp"
#include "malfatti/walls/walls.hpp"

namespace malfatti {

// Inflates a ball among fixed ones, letting what it touches push it along, until it is wedged.
//
// Each round replaces the nearby walls and balls by their tangent planes and follows the steepest
// ascent of the radius from plane to plane. A tangent plane lies outside its ball, so no round
// overshoots, and the rounds converge quadratically to a local maximum of the clearance.
//
// Inside a round wall it is the other way about. There the tangent planes of earlier rounds are
// kept, so that they close in on the wall, and Newton's method finishes a hole that is no vertex.
class HoleFinder {
 public:
  HoleFinder(const Walls& walls, const BallIndex& obstacles);

  [[nodiscard]] double clearance(const double* x, Index ignored = -1) const;

  // Moves x to the middle of its hole and returns the radius there, which is at most `cap`.
  // `guess` is a positive estimate of that radius. A ball with room to spare comes to rest against
  // obstacles on the side it started from, which leaves the spare room in one piece.
  double inflate(double* x, double guess, double cap = kInfinity, Index ignored = -1);

  // One ball, in the hole around the freest of `points`.
  Balls around_freest(const Balls& points, double guess);

  // Unit vectors from the last ball inflated to what it touches, one after another.
  [[nodiscard]] std::vector<double> contact_directions() const;

 private:
  // The hot steps are compiled for each low dimension n.
  template <class Dim>
  double inflate_in(Dim n, double* x, double guess, double cap, Index ignored);
  void gather(const double* x, double range, Index ignored);
  template <class Dim>
  double linearise(Dim n, const double* x, double cap);
  template <class Dim>
  bool climb(Dim n, double room);
  void keep_cuts(const double* x);
  bool finish_by_newton(double* x, double cap);
  Touch touch(Index j, const double* x, double* outward) const;
  template <class Dim>
  bool choose_heading(Dim n);
  template <class Dim>
  double project(Dim n, Point& vector, Point* coefficients = nullptr) const;
  template <class Dim>
  void lean_on(Dim n, Index j);
  template <class Dim>
  bool release_one(Dim n);
  [[nodiscard]] const double* tangent(Index j) const { return tangents_.data() + j * (dim_ + 1); }

  [[nodiscard]] Index near_count() const {
    return std::ssize(near_walls_) + std::ssize(near_balls_);
  }

  const Walls& walls_;
  const BallIndex& obstacles_;
  int dim_;
  std::vector<Index> near_walls_;
  std::vector<std::pair<Index, Image>> near_balls_;
  Balls cuts_;  // tangent planes of round walls: the normal for a centre, the offset for a radius
  std::vector<Index> cut_walls_;

  // Vectors below have n + 1 entries: the centre, then the radius.
  std::vector<double> tangents_;  // plane j allows the steps z with tangent(j) . z <= slacks_[j]
  std::vector<double> slacks_;
  std::vector<double> rates_;
  std::vector<Index> leaning_;  // the planes that the ball leans on
  std::vector<double> basis_;   // their orthonormalisation: plane = basis * triangle
  std::vector<double> triangle_;
  Point homeward_;
  Point heading_;
  Point step_;
  Point forces_;
  Point scratch_;
  double radius_ = 0;
  Point best_;  // of the places passed
  double best_radius_ = 0;
};

}  // namespace malfatti
