#include <array>
#include <queue>
#include <tuple>

#include "malfatti/fitting/layouts.hpp"
#include "malfatti/support/rounding.hpp"

namespace malfatti {
namespace {

constexpr int kNewtonSteps = 8;

class Deposition {
 public:
  using Xy = std::array<double, 2>;

  Deposition(const Walls& walls, double radius)
      : walls_(walls),
        radius_(radius),
        least_(radius - 4 * kEps * (1 + distance(2, walls.lower().data(), walls.upper().data()))),
        index_(Balls(2)) {}

  [[nodiscard]] const Balls& balls() const { return index_.balls(); }

  void place(const Xy& x, double way, Index parent) {
    const Index ball = balls().size();
    index_.add(x.data(), radius_);
    ways_.push_back(way);
    // The way is measured from the ball before, since all places are equally far from this one.
    const Index from = parent < 0 ? ball : parent;
    const auto offer = [&](const Xy& place) {
      if (is_free(place))
        places_.emplace(-(ways_[from] + distance(2, place.data(), balls().center(from))), place,
                        ball);
    };
    for (const double side : {-1.0, 1.0}) {
      index_.visit(x.data(), 3 * radius_, [&](Index other, Image /*image*/, double gap) {
        if (other == ball) return;
        const double* y = balls().center(other);
        const double apart = gap + radius_;
        offer(beside(x, {(y[0] - x[0]) / apart, (y[1] - x[1]) / apart}, apart / 2, side));
      });
      walls_.visit_near(2, x.data(), 3 * radius_,
                        [&](Index wall, double /*gap*/) { offer(against(x, wall, side)); });
    }
  }

  // Returns false if there is no place left.
  bool place_next() {
    while (!places_.empty()) {
      const auto [closeness, x, parent] = places_.top();
      places_.pop();
      if (!is_free(x)) continue;
      place(x, -closeness, parent);
      return true;
    }
    return false;
  }

 private:
  [[nodiscard]] bool is_free(const Xy& x) const {
    return index_.clearance(x.data(), radius_) >= least_ && walls_.clears(x.data(), least_);
  }

  // The place that touches the ball at x, and is so far from it along a unit vector.
  [[nodiscard]] Xy beside(const Xy& x, const Xy& along, double ahead, double side) const {
    const double aside = side * std::sqrt(std::max(4 * radius_ * radius_ - ahead * ahead, 0.0));
    return {x[0] + ahead * along[0] - aside * along[1], x[1] + ahead * along[1] + aside * along[0]};
  }

  // By Newton's method on the wall's tangent, which for a flat wall ends at once.
  [[nodiscard]] Xy against(const Xy& x, Index wall, double side) const {
    Xy place = x;
    Xy outward{};
    for (int step = 0; step < kNewtonSteps; ++step) {
      const double spare = walls_.touch(2, wall, place.data(), outward.data()).distance - radius_;
      if (step > 0 && std::abs(spare) < (radius_ - least_) / 2) break;
      place = beside(x, outward,
                     spare + outward[0] * (place[0] - x[0]) + outward[1] * (place[1] - x[1]), side);
    }
    return place;
  }

  const Walls& walls_;
  double radius_;
  double least_;  // the radius less rounding
  BallIndex index_;
  std::vector<double> ways_;  // how far each ball is from the first, along the packing
  std::priority_queue<std::tuple<double, Xy, Index>>
      places_;  // minus the way, and the ball touched
};

}  // namespace

Balls deposit(const Walls& walls, double radius, Index most, const Stop& stop) {
  Point first(walls.dim());
  if (walls.dim() != 2 || walls.periods().any() || !walls.clears(first.data(), radius))
    return Balls(walls.dim());
  // The first ball goes to the nearest wall, and along that into a corner.
  Point outward(2);
  walls.touch(2, walls.nearest(first.data()).wall, first.data(), outward.data());
  if (outward == Point(2)) outward[0] = 1;
  slide_to_wall(walls, radius, outward.data(), first);
  slide_to_wall(walls, radius, Point{-outward[1], outward[0]}.data(), first);
  Deposition deposition(walls, radius);
  deposition.place({first[0], first[1]}, 0, -1);
  while (deposition.balls().size() < most && !stop.fired() && deposition.place_next()) {
  }
  return deposition.balls();
}

}  // namespace malfatti
