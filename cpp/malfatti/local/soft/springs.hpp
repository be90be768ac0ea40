// The energy of soft balls, and its gradient.
//
// It is worked out in single precision. That loses nothing, because it works on shifts from
// where the balls were at reset(), and the gaps there are worked out in double precision: rounding
// errors are relative to how far the balls have moved, not to their positions.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "malfatti/local/soft/lbfgs.hpp"
#include "malfatti/local/soft/pair_springs.hpp"
#include "malfatti/local/soft/tie.hpp"
#include "malfatti/problem/problem.hpp"
#include "malfatti/room/neighbours.hpp"

namespace malfatti {

// In units of the squared typical overlap, so that forces and the Hessian's entries are near 1.
struct Energy {
  double total = 0;     // the price of the overlaps, less the objective's gain since reset()
  double overlaps = 0;  // that price
  double noise = 0;     // a change smaller than this may be rounding
};

inline constexpr double kThickestSkin = 0.35;

class Springs {
 public:
  // The last `pinned` balls stay as they are, and their overlaps with each other do not count.
  // Contacts are listed within a `skin`, in radii. A thin one suits balls that hardly move.
  void reset(const Problem& problem, const Balls& balls, double softness, Index pinned,
             double skin = kThickestSkin, bool grows = true);

  // The length of a vector of shifts. It holds the radius and then the centre of each ball, in
  // units of the typical overlap, with zeros for padding.
  [[nodiscard]] Index size() const { return Lbfgs::padded(base_.size() * stride_); }

  [[nodiscard]] int stride() const { return stride_; }
  [[nodiscard]] double unit() const { return unit_; }

  // A descent works on unknowns. They are the shifts, but packed if the radii are tied.
  [[nodiscard]] Index unknown_count() const {
    return problem_->tied() ? tie_.packed_size() : size();
  }
  [[nodiscard]] const Tie& tie() const { return tie_; }
  const Floats& shifts_for(const Floats& unknowns);
  const Floats& shifts_for(Floats&& unknowns) = delete;  // it may return its argument
  Energy evaluate(const Floats& unknowns, Floats& gradient);

  // The gradient by the shifts, from the contacts last listed.
  void push(const Floats& shifts, Floats& gradient);

  // Lists the contacts anew if some may be missing. A `laxity` above 1 risks missing a few.
  void follow(const Floats& shifts, float laxity);

  // Random shifts of variance 1 along each allowed move.
  void draw(Floats& shifts, Random& random) const;

  // The balls after these shifts. The images of the listed pairs are for just these centres.
  void shift(const Floats& shifts, Balls& balls) const;

  // For tied radii: two balls take each other's, and with them their rates of growth.
  void swap_radii(Index i, Index j, Floats& shifts, Floats& velocities);

  // The contacts last listed, and a number that changes when they do.
  [[nodiscard]] const Neighbours& neighbours() const { return neighbours_; }
  [[nodiscard]] Index listing() const { return listing_; }
  [[nodiscard]] float skin(Index ball) const { return skins_[ball]; }
  [[nodiscard]] const Walls& walls() const { return *problem_->walls; }

 private:
  // A radius bound or a plane. Its overlap is linear in the shift of its ball.
  struct LinearSpring {
    std::int32_t at;
    float overlap;
  };

  // Any other wall, or a run of edges. It is felt afresh at each step, in double precision.
  struct CurvedSpring {
    Index ball;
    WallRun walls;
    // Of a long run of edges, only a part is felt while the ball stays near where that was chosen.
    WallRun felt = walls;
    std::array<double, 2> center{};
    double radius = 0;

    void follow(const Walls& all, const double* new_center, double new_radius);
  };

  [[nodiscard]] bool low_dimension() const { return base_.dim == 2 || base_.dim == 3; }
  void list_contacts(const Floats& shifts);
  void list_images();
  void list_walls_and_bounds();
  void add_curved(Index ball, Index wall);
  void add_linear(Index ball, double overlap, float growth, const double* outward);
  void constrain(Floats& gradient) const;
  double add_forces(const Floats& shifts, Floats& gradient);
  double repel_pairs(const Floats& shifts, Floats& gradient);
  template <class Dim>
  double repel_linear(Dim n, const float* shifts, float* gradient) const;
  template <class Dim>
  double repel_curved(Dim n, const float* shifts, float* gradient);
  void pull_on_radii(const Floats& shifts, Floats& gradient) const;
  [[nodiscard]] double objective_gain(const Floats& shifts) const;
  [[nodiscard]] double radius(const Floats& shifts, Index ball) const {
    return base_.radii[ball] + unit_ * shifts[ball * stride_];
  }

  const Problem* problem_ = nullptr;
  Balls base_;
  Index free_ = 0;
  int stride_ = 0;
  double unit_ = 0;  // the typical overlap
  double skin_ = 0;
  Floats pulls_;  // the objective's gradient, where that is constant
  Tie tie_;
  Floats unpacked_;
  Floats forces_;  // the gradient before it is packed
  Balls moved_;

  Floats listed_shifts_;  // when the contacts were last listed
  Index listing_ = 0;
  Floats skins_;
  Neighbours neighbours_;
  std::span<const Pair> pairs_;  // those with a free ball
  PairSprings pair_springs_;
  std::vector<double> rows_;  // the shifted balls, in the other dimensions
  std::vector<double>
      image_rows_;  // what its image adds to the later ball of each pair that has one
  std::vector<LinearSpring> linear_springs_;
  Floats linear_slopes_;  // of each one's overlap, laid out like one ball's shifts
  std::vector<CurvedSpring> curved_springs_;
  Point center_;
  Point outward_;
};

}  // namespace malfatti
